"""This module gives a loaded module the old names that `table.RENAMED` lists for it."""

import functools
import inspect
from collections import defaultdict
from collections.abc import Callable
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any


def add_old_names(module: ModuleType, rows: dict[str, str]) -> None:
    top_level: dict[str, str] = {}
    members: defaultdict[str, dict[str, str]] = defaultdict(dict)
    parameters: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for old, new in rows.items():
        if "(" in old:
            function, _, parameter = old.removesuffix(")").partition("(")
            parameters[function][parameter] = new
        elif "." in old:
            class_name, _, member = old.partition(".")
            members[class_name][member] = new
        else:
            top_level[old] = new
    # Parameters come first, so that an old name of a function accepts the old parameters too.
    for function, renamed in parameters.items():
        class_name, _, name = function.rpartition(".")
        owner = getattr(module, class_name) if class_name else module
        setattr(owner, name, _accepting_old_parameters(vars(owner)[name], renamed))
    for class_name, renamed in members.items():
        _add_old_members(getattr(module, class_name), renamed)
    if top_level:
        _add_old_top_level_names(module, top_level)


def _add_old_top_level_names(module: ModuleType, renamed: dict[str, str]) -> None:
    """Look a name up on first use if it is in another module, which may import this one."""
    contents = vars(module)
    own_getattr = contents.get("__getattr__")

    def find_old_name(name: str) -> Any:
        if name in renamed:
            path, _, new = renamed[name].rpartition(":")
            return getattr(import_module(path) if path else module, new)
        if name == "__all__":  # Without this, `import *` would miss the names that are looked up.
            return [*(own for own in contents if not own.startswith("_")), *renamed]
        if own_getattr:
            return own_getattr(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    contents.update({old: contents[new] for old, new in renamed.items() if new in contents})
    contents["__getattr__"] = find_old_name
    if "__all__" in contents:
        contents["__all__"] = [*contents["__all__"], *renamed]


def _accepting_old_parameters(function: Any, renamed: dict[str, str]) -> Any:
    if isinstance(function, staticmethod | classmethod):
        return type(function)(_accepting_old_parameters(function.__func__, renamed))

    def translated(keywords: dict[str, Any]) -> dict[str, Any]:
        # An old keyword wins, because `dataclasses.replace` passes the new one as well.
        for old in renamed.keys() & keywords.keys():
            keywords[renamed[old]] = keywords.pop(old)
        return keywords

    def call(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **translated(keywords))

    async def call_async(*arguments: Any, **keywords: Any) -> Any:
        return await function(*arguments, **translated(keywords))

    chosen: Callable[..., Any] = call_async if inspect.iscoroutinefunction(function) else call
    wrapper = functools.wraps(function)(chosen)
    vars(wrapper)["renamed_parameters"] = renamed
    return wrapper


class _OldAttribute:
    """This descriptor reads and writes the attribute that has the new name."""

    def __init__(self, new: str) -> None:
        self.new = new

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            return getattr(owner, self.new, self)
        return getattr(instance, self.new)

    def __set__(self, instance: object, value: object) -> None:
        setattr(instance, self.new, value)


def _add_old_members(cls: type, renamed: dict[str, str]) -> None:
    """Add the old names, and let a subclass override a member under either of its names."""

    def link_both_names(one: type) -> None:
        for old, new in renamed.items():
            own = vars(one)
            # The override can also come from a mixin, which knows nothing of the new name.
            nearest = next((base for base in map(vars, one.__mro__) if {old, new} & {*base}), own)
            if old in nearest and new not in nearest and type(nearest[old]) is not _OldAttribute:
                setattr(one, new, nearest[old])
            if isinstance(own.get(new), FunctionType):
                # Each class keeps its own function under both names, so `super()` works with both.
                setattr(one, old, own[new])
            elif new in own or one is cls:
                setattr(one, old, _OldAttribute(new))

    own_hook = vars(cls).get("__init_subclass__")

    def on_subclass(subclass: type, /, **keywords: Any) -> None:
        if own_hook:
            own_hook.__func__(subclass, **keywords)
        else:
            super(cls, subclass).__init_subclass__(**keywords)  # type: ignore[arg-type]
        link_both_names(subclass)

    link_both_names(cls)
    cls.__init_subclass__ = classmethod(on_subclass)  # type: ignore[assignment, method-assign]
