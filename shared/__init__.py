"""What the services have in common: messages, the stream runtime, settings, logs and metrics."""
