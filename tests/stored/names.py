"""`names.txt` lists every public name that has been released, one on each line:

    shared.errors                                   a module
    shared.errors SetupError                        a name in that module
    bots.client Wire.send(self, line, end=)         a member of a class, with its parameters

A parameter that ends in `=` has a default. Run `python -m tests.stored.names` to add the public
names of this checkout to the list. From then on they must keep working.
"""

import ast
import inspect
import pkgutil
import tomllib
from functools import cache
from importlib import import_module
from pathlib import Path

LIST = Path(__file__).with_name("names.txt")
_PROJECT = tomllib.loads(Path(__file__).parents[2].joinpath("pyproject.toml").read_text())
PACKAGES = _PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def is_public(dotted_name):
    return not any(part.startswith("_") for part in dotted_name.split("."))


def is_ours(cls):
    return cls.__module__.partition(".")[0] in PACKAGES


def public_modules():
    for package in PACKAGES:
        yield package
        for found in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            if is_public(found.name):
                yield found.name


@cache
def _statements_of(module_name):
    return ast.parse(Path(import_module(module_name).__file__).read_text()).body


def _names_defined_by(statements):
    for statement in statements:
        if isinstance(statement, ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef):
            yield statement.name
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            for node in ast.walk(statement):
                is_target = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
                if is_target and not _is_inside(node, statement.value):
                    yield node.id


def _is_inside(node, expression):
    return expression is not None and node in ast.walk(expression)


def members_of(cls):
    """Return the names that the class's own source defines, and those that it sets on `self`."""
    members = set()
    for statement in _statements_of(cls.__module__):
        if isinstance(statement, ast.ClassDef) and statement.name == cls.__name__:
            members.update(_names_defined_by(statement.body))
            members.update(
                node.attr
                for node in ast.walk(statement)
                if isinstance(node, ast.Attribute)
                and isinstance(node.ctx, ast.Store)
                and ast.unparse(node.value) == "self"
            )
    return members


def parameters_of(thing):
    """Return the parameters as `names.txt` writes them, or None if it is not ours to call."""
    if not (inspect.isfunction(thing) or inspect.ismethod(thing) or inspect.isclass(thing)):
        return None
    if not is_ours(thing) or getattr(thing, "_is_protocol", False):
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # The class has the constructor of a built-in type.
        return None
    words = []
    for one in parameters:
        if one.kind is one.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {one.VAR_POSITIONAL: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "")
        words.append(stars + one.name + ("" if one.default is one.empty else "="))
    return words


def _line(module_name, name, thing):
    words = parameters_of(thing)
    return f"{module_name} {name}" + ("" if words is None else f"({', '.join(words)})")


def _lines_of(module_name):
    module = import_module(module_name)
    yield module_name
    defined = set(_names_defined_by(_statements_of(module_name)))
    for name in filter(is_public, defined.union(vars(module).get("__all__", ()))):
        thing = getattr(module, name)
        yield _line(module_name, name, thing)
        if not (inspect.isclass(thing) and is_ours(thing)):
            continue
        # A class that a public module offers is public, even if its own module is not.
        if thing.__module__ == module_name or not is_public(thing.__module__):
            for member in filter(is_public, members_of(thing)):
                yield _line(module_name, f"{name}.{member}", getattr(thing, member, None))


def current():
    return {line for module_name in public_modules() for line in _lines_of(module_name)}


def released():
    return set(LIST.read_text().splitlines())


if __name__ == "__main__":
    LIST.write_text("".join(f"{line}\n" for line in sorted(released() | current())))
