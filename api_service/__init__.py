"""The API service owns the SQL database, which the package `storage` reads and writes.

The service has three jobs. `recording` writes match results to SQL, `answers` replies to game
clients that ask about those results, and `http` serves the web pages and the HTTP API.
"""

from shared._old_names import forwarding as _forwarding

_forwarding.install()
