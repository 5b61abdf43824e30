"""Where settings come from: arguments, the environment, a dotenv file and `vcc-graphdb.toml`."""

import io
import json
import logging
import os
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_origin

from dotenv.parser import parse_stream
from pydantic.fields import FieldInfo
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource

from vcc_graphdb.errors import InputError
from vcc_graphdb.support.text import decode
from vcc_graphdb.support.wording import offer

log = logging.getLogger(__name__)

DOTENV_FILE = Path(".env")
TOML_FILE = Path("vcc-graphdb.toml")
NEO4J_FIELDS = ("uri", "username", "password", "password_file", "database")

WHOLE_VALUES = object()
"""Marks a list whose values may hold commas and brackets, so that a variable has one, or a JSON list."""

_CALLED_OTHERWISE = {"from": "origins", "to": "destinations"}

Fields = Mapping[str, FieldInfo]


@dataclass(frozen=True, repr=False)
class Layer:
    """The values that one place gives, by field name."""

    place: str
    values: dict[str, Any]


class LayeredSource(PydanticBaseSettingsSource):
    """Gives each field the value of the first layer that has one."""

    def __init__(self, settings_cls: type[BaseSettings], layers: list[Layer]) -> None:
        super().__init__(settings_cls)
        self.layers = layers

    def get_field_value(self, field: FieldInfo, field_name: str) -> tuple[Any, str, bool]:
        return self().get(field_name), field_name, False

    def __call__(self) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for layer in reversed(self.layers):
            # A password and a password file are two forms of one setting: either overrides both.
            if layer.values.keys() & {"password", "password_file"}:
                merged.update(password=None, password_file=None)
            merged.update(layer.values)
        return merged


def variable_of(field: str) -> str:
    """The environment variable that sets `field`."""
    return ("NEO4J_" if field in NEO4J_FIELDS else "VCC_") + field.upper()


def suggestion(name: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest of the `known` names, or else all of them."""
    return offer(_CALLED_OTHERWISE.get(name, name), known, len(known))


def outside_layers(fields: Fields, env_file: str | Path | None) -> list[Layer]:
    """The environment, the dotenv file and the TOML file, strongest first."""
    environment = _variable_layer("the environment", os.environ, fields)
    layers = [environment]
    if env_file or _is_in_sight(DOTENV_FILE):
        path = Path(env_file or DOTENV_FILE)
        layers.append(_variable_layer(str(path), _read_dotenv(path), fields))
    if env_file:
        _warn_of_overridden_connection(environment, layers[-1])
    if _is_in_sight(TOML_FILE):
        layers.append(_toml_layer(TOML_FILE, fields))
    return layers


def _is_in_sight(path: Path) -> bool:
    """A working folder that this user may not enter holds no settings for them."""
    try:
        return path.is_file()
    except OSError:
        return False


def _warn_of_overridden_connection(environment: Layer, file: Layer) -> None:
    for field in NEO4J_FIELDS:
        if field in file.values and environment.values.get(field, file.values[field]) != file.values[field]:
            log.warning("%s in the environment overrides the one in %s.", variable_of(field), file.place)


def _variable_layer(place: str, variables: Mapping[str, str], fields: Fields) -> Layer:
    known = {variable_of(field): field for field in fields if field != "env_file"}
    values: dict[str, Any] = {}
    for name, text in variables.items():
        field = known.get(name.upper())
        if field is None:
            _refuse_misspelling(name.upper(), place, fields)
        elif text.strip():
            values[field] = _value(text, fields[field], f"{name} in {place}")
    return Layer(place, values)


def _refuse_misspelling(name: str, place: str, fields: Fields) -> None:
    """Other programs use the prefix too, so only a name that is nearly one of ours is a mistake."""
    if not name.startswith("VCC_"):
        return
    candidates = [field for field in fields if field != "env_file"]
    meant = name.removeprefix("VCC_").lower()
    if nearest := get_close_matches(_CALLED_OTHERWISE.get(meant, meant), candidates, n=1, cutoff=0.85):
        raise InputError(f"{name} in {place} is not a setting. The nearest: {variable_of(nearest[0])}.")


def _value(text: str, field: FieldInfo, subject: str) -> Any:
    if get_origin(field.annotation) is not tuple:
        return text
    if WHOLE_VALUES in field.metadata and not re.match(r'\s*\[\s*"', text):
        return [text.strip()]
    if not text.lstrip().startswith("["):
        return [item.strip() for item in text.split(",") if item.strip()]
    try:
        return json.loads(text)
    except json.JSONDecodeError:
        raise InputError(f'{subject} is not a list. Write A,B or ["A", "B"].') from None


def _read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its name and permissions.") from None
    return io.StringIO(decode(data, str(path)).text, newline=None).read()


def _read_dotenv(path: Path) -> dict[str, str]:
    """The file's variables, with no expansion of `${...}`, which a password may contain."""
    variables = {}
    for binding in parse_stream(io.StringIO(_read_text(path))):
        if binding.error or (binding.key is not None and binding.value is None):
            # The line may hold a password, so the message gives only its number.
            statement = binding.original.string
            line = binding.original.line + statement.removesuffix(statement.lstrip()).count("\n")
            raise InputError(
                f"{path}, line {line}, is not of the form NAME=value. "
                "Close its quotes, or begin it with # if it is a comment."
            )
        if binding.key is not None and binding.value is not None:
            variables[binding.key] = binding.value
    return variables


def _toml_layer(path: Path, fields: Fields) -> Layer:
    try:
        table = tomllib.loads(_read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write name = 'text', with Windows paths in single quotes."
        ) from None
    known = [field for field in fields if field != "env_file"]
    values = {}
    for name, value in table.items():
        field = name.lower().replace("-", "_")
        if isinstance(value, dict):
            raise InputError(f"{path} has a section [{name}]. Remove that line: settings stand at the top.")
        if field not in known:
            raise InputError(f"{name} in {path} is not a setting. {suggestion(field, known)}")
        values[field] = value
    return Layer(str(path), values)
