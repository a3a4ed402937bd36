"""The stream runtime. docs/architecture.md says how it keeps its guarantees."""
