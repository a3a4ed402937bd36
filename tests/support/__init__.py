"""Provides real servers and scripted clients for the tests."""
