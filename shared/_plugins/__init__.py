"""These modules find the installed protocols, and define what each of them must declare."""
