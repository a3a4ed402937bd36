"""These modules define teams. A team owns its name, because only the team knows its key.

No course protocol has a password, so a client types the key as a part of its name. That text is the
team's login: the name, an underscore and the key. docs/teams.md describes the whole feature.
"""
