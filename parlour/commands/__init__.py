"""Every module here adds commands through `register(app)`.

All of them are loaded for `--help` and most commands, so they import what is heavy as they run.
"""
