"""Real servers and scripted clients for the tests."""
