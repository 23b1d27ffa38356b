"""Finds the files that ship beside the code."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def asset_folder(name: Literal["resources", "shaders"]) -> Path:
    """A wheel holds these folders inside the package; a checkout, beside it."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name
