"""Records results in SQL, and serves them over HTTP."""
