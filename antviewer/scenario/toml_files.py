"""Scenario files as bytes on disk, and as tables of plain values."""

import codecs
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from antviewer.errors import InputError

MAX_FILE_BYTES = 20_000_000
_TEXT_KEYS = ("title", "name", "food")
_LEADING_KEYS = ("format", "title", "seed", "duration")


def read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"a scenario file can be at most {MAX_FILE_BYTES // 10**6} MB")
    return loads(_decode(raw))


def loads(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from error


def parse_value(text: str) -> object:
    """A value typed on the command line or in a cell: TOML if it parses, otherwise plain text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except ValueError:
        return text


def value_for(key: str, text: str) -> object:
    """As `parse_value`, but a title such as 2024 stays text."""
    value = parse_value(text)
    return text if key.rpartition(".")[2] in _TEXT_KEYS and not isinstance(value, str) else value


def value_text(value: object) -> str:
    """What `parse_value` reads back."""
    return str(tomlkit.item(_tidy(value)).as_string())


def dumps(tables: Mapping[str, Any]) -> str:
    ordered = {key: tables[key] for key in _LEADING_KEYS} | dict(tables)
    return tomlkit.dumps(_tidy(ordered))


def _decode(raw: bytes) -> str:
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text; save the file as UTF-8") from error


def _tidy(value: Any) -> Any:
    """Whole numbers without their '.0', as a person would write them."""
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items() if item != ()}
    if isinstance(value, list | tuple):
        return [_tidy(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value
