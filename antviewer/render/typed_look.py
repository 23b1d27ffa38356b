"""A look from keys and values, as a flag or a script gives them."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from antviewer.errors import InputError, suggestion
from antviewer.render.look import Look
from antviewer.scenario.sides import MOST_SIDES

_MOST_BRIGHTNESS = 8
_LOOK = TypeAdapter(Look)


def look_from(given: Mapping[str, object], name: str) -> Look:
    """`name` leads a refusal."""
    if not isinstance(given, Mapping):
        raise InputError(f"{name}: must be a dict, such as {{'view': 'sum'}} (got {given!r})")
    keys = [field.name for field in dataclasses.fields(Look)]
    for key in given.keys() - keys:
        raise InputError(f"{name} {key}: unknown key; {suggestion(str(key), keys)}")
    values: dict[str, Any] = dict(given)
    if isinstance(overlays := given.get("overlays"), str):
        values["overlays"] = [word.strip() for word in overlays.split(",") if word.strip()]
    try:
        look = _LOOK.validate_python(values)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(
            f"{name} {problem['loc'][0]}: {problem['msg']} (got '{problem['input']}')"
        ) from None
    if not abs(look.brightness) <= _MOST_BRIGHTNESS:
        raise InputError(
            f"{name} brightness: must be from -{_MOST_BRIGHTNESS} to {_MOST_BRIGHTNESS} (got "
            f"{look.brightness})"
        )
    if not 0 <= look.followed_side < MOST_SIDES:
        raise InputError(f"{name} followed_side: must be from 0 to {MOST_SIDES - 1}")
    if look.followed is not None and look.followed < 0:
        raise InputError(f"{name} followed: must be at least 0 (got {look.followed})")
    return look
