"""How functions are compiled with Numba, and where the machine code is kept.

Numba's own cache misses an edit to a callee in another file, so a changed rule
would silently not apply. Ours lives in a folder named after all compiled source.
"""

import contextlib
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
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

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


@intrinsic
def _prefetch(_context: Any, array: Any, _index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        view = context.make_array(array)(context, builder, values[0])
        stride, whole = builder.extract_value(view.strides, 0), cgutils.int32_t
        address = cgutils.pointer_add(
            builder, view.data, builder.mul(values[1], stride), cgutils.voidptr_t
        )
        kind = ir.FunctionType(ir.VoidType(), [address.type, whole, whole, whole])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, whole(0), whole(2), whole(1)])
        return context.get_dummy_value()

    return numba.types.void(array, numba.types.intp), generate


prefetch: Any = _prefetch
"""`prefetch(array, row)` starts that row on its way to the cache.

A row past the end is harmless.
"""


@functools.cache
def _cache_folder() -> Path:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"antviewer.compiling" in source or path.name in {"compiling.py", "parameters.py"}:
            digest.update(source)
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("antviewer")
    folder = Path(base) / f"antviewer-kernels-{digest.hexdigest()[:16]}"
    if not folder.exists():
        for other in folder.parent.glob("antviewer-kernels-*"):
            with contextlib.suppress(OSError):  # another process is clearing it too
                if time.time() - other.stat().st_mtime > _UNUSED_CACHE_SECONDS:
                    shutil.rmtree(other)
    return folder
