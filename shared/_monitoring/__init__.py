"""These modules give the operator logs and metrics."""
