"""These modules help any process with its imports, memory, child processes and waiting."""
