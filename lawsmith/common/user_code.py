"""Telling a user's own modules from Python's, ours and installed ones."""

from __future__ import annotations

import sys
import sysconfig
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from pathlib import Path

#: Starts the name of the module that a definition file becomes.
FILE_MODULE = "lawsmith_file_"
#: A second copy of these would not know the objects of the first, even if they are run from a checkout.
_SHARED = ("lawsmith", "sympy", "mpmath")


def package_of(name: str) -> str:
    return name.partition(".")[0]


def is_users(spec: ModuleSpec | None) -> bool:
    """Whether a top-level module or package is source that a user may edit."""
    if spec is None or spec.name in _SHARED:
        return False
    places = spec.submodule_search_locations or ([spec.origin] if spec.has_location and spec.origin else [])
    return bool(places) and not any(_holds_libraries(Path(place).parent) for place in places)


@cache
def _holds_libraries(folder: Path) -> bool:
    standard = {Path(sysconfig.get_path(name)) for name in ("stdlib", "platstdlib")}
    installed = {"site-packages", "dist-packages"} & set(folder.parts) or any(folder.glob("*.dist-info"))
    return bool(installed) or folder in standard or folder.parent in standard


def users_modules() -> list[str]:
    """The imported modules of a user's. A package with compiled parts cannot be imported twice."""
    # Reading the namespace leaves a lazy module unloaded.
    found = {name: _namespace(module).get("__spec__") for name, module in list(sys.modules.items())}
    specs = {name: spec for name, spec in found.items() if isinstance(spec, ModuleSpec)}
    compiled = {package_of(name) for name, spec in specs.items() if _is_compiled(spec)}
    own = {name for name, spec in specs.items() if name == spec.name == package_of(name) and is_users(spec)}
    return [name for name in specs if package_of(name) in own - compiled]


def _namespace(module: object) -> dict[str, ModuleSpec]:
    try:
        return object.__getattribute__(module, "__dict__")  # type: ignore[no-any-return]
    except AttributeError:
        return {}


def _is_compiled(spec: ModuleSpec) -> bool:
    return (spec.origin or "").endswith(tuple(EXTENSION_SUFFIXES))
