"""`names.txt` has each released module, with its public names and its classes' methods."""

from importlib import import_module
from operator import attrgetter
from pathlib import Path

from shared.moved import MOVED


def test_every_released_name_can_still_be_imported_from_where_it_was():
    missing = []
    for path, *names in map(
        str.split, Path(__file__).with_name("names.txt").read_text().splitlines()
    ):
        module = import_module(path)
        for name in names:
            try:
                attrgetter(name)(module)
            except AttributeError:
                missing.append(f"{path}.{name}")
    assert missing == []


def test_an_old_path_gives_the_same_module_and_not_a_copy():
    for old, new in MOVED.items():
        assert import_module(old) is import_module(new)
    assert import_module("api_service.routes.admin") is import_module(
        "api_service.http.routes.admin"
    )
