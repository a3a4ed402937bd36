"""This package is the student's workbench: `parlour check` and `parlour spar`.

A `MatchRunner` seats programs and built-in bots on a private server, and follows each match as a
`PracticeMatch`. What it must know about a protocol is in `_protocol_adapters/`, and what it must
know about a game is in `_game_adapters/`. Both have defaults that work for any protocol or game.
"""

from shared._old_names import forwarding as _forwarding

_forwarding.install()
