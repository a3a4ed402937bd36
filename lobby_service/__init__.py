"""The lobby service knows who is connected and who sits at which table, and runs tournaments.

A realm is one protocol with its own players, tables and chat. The service keeps one lobby for each
realm. A visitor is a client's connection, as the lobby knows it.
"""

from shared._old_names import forwarding as _forwarding

_forwarding.install()
