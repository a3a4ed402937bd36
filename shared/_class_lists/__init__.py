"""These modules read a class list for the command line and the admin page.

The reader never guesses. It takes a column only if the headings say which one has the names, and
asks otherwise. docs/class-lists.md describes the rules.
"""
