"""Each module here adds its commands to the command line with `register(app)`.

All of these modules are loaded for `--help` and for most commands. So each command imports large
modules only when it runs.
"""
