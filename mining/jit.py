"""Compiles kernels with Numba and finds somewhere to keep the machine code."""

import os
import stat
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba


def kernel(function: Callable[..., Any], *, fastmath: bool = False) -> Any:
    """Compile on first call, to run without the GIL, cached on disk wherever that is possible.

    Numba tries NUMBA_CACHE_DIR, the source's folder and the user's cache, and raises if all are
    read-only. It notices a change only in the kernel's own file, so keep callees in that file.
    """
    cached = numba.njit(nogil=True, cache=True, error_model="numpy", fastmath=fastmath)
    try:
        return cached(function)
    except RuntimeError:
        pass
    config: Any = numba.config
    configured = config.CACHE_DIR
    try:
        config.CACHE_DIR = str(_private_folder())
        return cached(function)
    except (OSError, RuntimeError):
        return numba.njit(nogil=True, error_model="numpy", fastmath=fastmath)(function)
    finally:
        config.CACHE_DIR = configured


def vector_kernel(function: Callable[..., Any]) -> Any:
    """A kernel for finite numbers, whose sums may be reordered to use vector instructions."""
    return kernel(function, fastmath=True)


def _private_folder() -> Path:
    folder = Path(tempfile.gettempdir()) / f"clew-numba-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    # The cache is code that will be run, so nobody else may have been able to write it.
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o077:
        raise PermissionError(f"{folder} is not private")
    return folder
