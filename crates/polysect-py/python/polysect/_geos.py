"""Finds the functions of the GEOS that Shapely has loaded, for the native side's converter."""

import ctypes
import functools
import os
from pathlib import Path

import shapely.lib

if not shapely.__version__.startswith("2.") or shapely.geos_version < (3, 11, 0):
    raise ImportError(
        f"polysect needs Shapely 2 with GEOS 3.11 or later, but this is Shapely {shapely.__version__} "
        f"with GEOS {shapely.geos_version_string}"
    )


@functools.cache
def _library() -> ctypes.CDLL:
    """Only on Windows does a module not give the symbols of the libraries that it links to."""
    if os.name != "nt":
        return ctypes.CDLL(shapely.lib.__file__)
    bundled = Path(shapely.__file__).parent.with_name("shapely.libs").glob("geos_c*.dll")
    return ctypes.CDLL(str(next(bundled, "geos_c.dll")), winmode=0)


def address(name: str) -> int | None:
    return ctypes.cast(_library()[name], ctypes.c_void_p).value
