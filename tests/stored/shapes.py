"""The names under which things are stored. Run this module to add new ones to the released list."""

from pathlib import Path

from msgspec import Struct

from shared._plugins.discovery import collect
from shared._storage.packing import message_types

RELEASED = Path(__file__).with_name("shapes.txt")
_OURS = ("games.", "shared.", "lobby_service.")


def _structs(base=Struct):
    for kind in base.__subclasses__():
        yield kind
        yield from _structs(kind)


def current():
    """Maps each message's tag and each record's class name to its fields; `?` marks a default."""
    collect("lobby_service.realms", "LOBBY")  # defines the lobbies' records
    travelling, shapes = set(message_types()), {}
    for kind in _structs():
        config, fields = kind.__struct_config__, kind.__struct_fields__
        if kind.__module__.startswith(_OURS) and (config.tag is None or kind in travelling):
            required = len(fields) - len(kind.__struct_defaults__)
            name = config.tag or f"{kind.__module__}.{kind.__name__}"
            shapes[name] = [field + "?" * (n >= required) for n, field in enumerate(fields)]
    return shapes


def released():
    return {name: fields for name, *fields in map(str.split, RELEASED.read_text().splitlines())}


if __name__ == "__main__":
    shapes = current()
    for name, fields in released().items():
        shapes[name] = fields + shapes.get(name, [])[len(fields) :]
    RELEASED.write_text("".join(" ".join([name, *shapes[name]]) + "\n" for name in sorted(shapes)))
