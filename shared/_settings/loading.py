"""This module loads the settings. Flags win over `PARLOUR_*` variables, and those over a file."""

import difflib
import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError, create_model
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsError

from shared._files.textfile import read_text
from shared._settings.models import Settings
from shared.errors import SetupError
from shared.realms import REALMS

_PREFIX = "PARLOUR_"
_realm_sections: dict[str, Any] = {
    name: (realm.settings, realm.settings.model_validate({})) for name, realm in REALMS.items()
}
AllSettings: type[Settings] = create_model("Settings", __base__=Settings, **_realm_sections)
_fields: dict[str, Any] = {
    name: (field.annotation, field.default) for name, field in AllSettings.model_fields.items()
}
_Environment = create_model("Environment", __base__=BaseSettings, **_fields)


def load_settings(config: Path | None = None, flags: Mapping[str, Any] | None = None) -> Settings:
    """Return the settings. `flags` is nested like the TOML file, and None means "not given"."""
    if config is None and (named := os.environ.get(f"{_PREFIX}CONFIG")):
        config = Path(named)
    text = read_text(config) if config else ""
    environment = _read_environment(os.environ)
    given = _merged({}, flags or {})
    try:
        return AllSettings(**_merged(_merged(_read_toml(config, text), environment), given))
    except ValidationError as errors:
        error = errors.errors()[0]
        path = [str(part) for part in error["loc"]]
        if _has_setting(given, path):
            source = "The command line"
        elif _has_setting(environment, path):
            source = variable_of(".".join(path))
        else:
            source = f"{config}, line {_line_of(text, path)}"
        raise SetupError(f"{source}: {_explain(path, error['type'], error['msg'])}.") from None


def as_environment(settings: Settings, *, only_given: bool = False) -> dict[str, str]:
    """Return environment variables with which a child process loads exactly these settings."""
    kept = {key: value for key, value in os.environ.items() if not key.upper().startswith(_PREFIX)}
    return kept | {
        _PREFIX + name.upper(): value if isinstance(value, str) else json.dumps(value)
        for name, value in settings.model_dump(mode="json", exclude_unset=only_given).items()
    }


def setting_paths(model: type[BaseModel] = AllSettings, prefix: str = "") -> Iterator[str]:
    for name, field in model.model_fields.items():
        if isinstance(field.default, BaseModel):
            yield from setting_paths(type(field.default), f"{name}.")
        else:
            yield prefix + name


def variable_of(path: str) -> str:
    return _PREFIX + path.replace(".", "__").upper()


def faults_of(variables: Mapping[str, str]) -> dict[str, str]:
    """Return what is wrong with each of these variables. No other source of settings is read."""
    try:
        AllSettings(**_read_environment(variables))
    except ValidationError as errors:
        faults = [([str(part) for part in error["loc"]], error) for error in errors.errors()]
        return {
            variable_of(".".join(path[:2])): _explain(path, error["type"], error["msg"])
            for path, error in faults
        }
    return {}


def _read_environment(variables: Mapping[str, str]) -> dict[str, Any]:
    source = EnvSettingsSource(_Environment, env_prefix=_PREFIX, env_nested_delimiter="__")
    source.env_vars = {name.lower(): value for name, value in variables.items() if value}
    try:
        return source()
    except SettingsError as error:
        raise SetupError(f"A {_PREFIX}<SECTION> variable must hold JSON: {error}.") from None


def _read_toml(path: Path | None, text: str) -> dict[str, Any]:
    try:
        return _merged({}, tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SetupError(f"{path}: this is not valid TOML: {error}.") from None


def _merged(base: dict[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in over.items():
        key = key.lower().replace("-", "_")
        if isinstance(value, Mapping):
            below = result.get(key)
            result[key] = _merged(below if isinstance(below, dict) else {}, value)
        elif value is not None:
            result[key] = value
    return result


def _has_setting(values: Any, path: list[str]) -> bool:
    for key in path[:2]:
        if not isinstance(values, dict) or key not in values:
            return False
        values = values[key]
    return True


def _line_of(text: str, path: list[str]) -> int:
    """Return the number of the line that has the setting, by finding its section and its key."""
    lines = text.lower().replace("-", "_").split("\n")
    at = 0
    for key in path[:2]:
        named = re.compile(rf"^[^#]*(?<!\w){re.escape(key)}[\"']?\s*[=\].]")
        at = next((n for n in range(at, len(lines)) if named.match(lines[n])), at)
    return at + 1


def _explain(path: list[str], kind: str, message: str) -> str:
    name = ".".join(path)
    if kind != "extra_forbidden":
        cause = message.removeprefix("Value error, ")
        return f"{name} is not valid; {cause[:1].lower()}{cause[1:]}"
    near = difflib.get_close_matches(name, [*setting_paths(), *AllSettings.model_fields], n=1)
    return f"there is no setting {name}" + (f" (the nearest is {near[0]})" if near else "")
