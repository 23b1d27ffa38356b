"""How functions are compiled with Numba, and where the machine code is kept.

Numba's own cache misses an edit to a callee in another file, so a changed rule
would silently not apply. Ours lives in a folder named after all compiled source.
"""

import functools
import hashlib
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without Numba's costly reference counting.
OPTIONS: Any = {"nogil": True, "error_model": "numpy", "_nrt": False}
_UNUSED_CACHE_SECONDS = 7 * 86_400


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(_cache_folder())
    try:
        return cast("Function", numba.njit(cache=True, **OPTIONS)(function))
    except RuntimeError:  # nowhere to write a cache: compile at every start
        return cast("Function", numba.njit(**OPTIONS)(function))
    finally:
        config.CACHE_DIR = users_folder


def compiled(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return _internal(function, forceinline=False)


def inlined(function: Function) -> Function:
    """As `compiled`, for a small function in a hot loop."""
    return _internal(function, forceinline=True)


def _internal(function: Function, *, forceinline: bool) -> Function:
    options = OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast("Function", numba.njit(forceinline=forceinline, **options)(function))


@functools.cache
def _cache_folder() -> Path:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"antviewer.compiling" in source or path.name == "parameters.py":
            digest.update(source)
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("antviewer")
    folder = Path(base) / f"antviewer-kernels-{digest.hexdigest()[:16]}"
    if not folder.exists():
        for other in folder.parent.glob("antviewer-kernels-*"):
            if time.time() - other.stat().st_mtime > _UNUSED_CACHE_SECONDS:
                shutil.rmtree(other, ignore_errors=True)
    return folder
