"""Every module here adds commands through `register(app)`.

All of them are loaded for every command, so they import anything heavy only when they run.
"""
