"""This package is the runtime that connects the services through Redis streams.

docs/architecture.md explains how it keeps its guarantees.
"""
