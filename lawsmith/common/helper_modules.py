"""The modules that one run of a user's file imports, kept apart from those of every other run.

Python keeps one module of a name for a whole session, and trusts bytecode whose source has the same size and
second. Either would let a verdict rest on another folder's `laws/new.py`, or on its text before an edit.
"""

from __future__ import annotations

import builtins
import importlib
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import BuiltinImporter, ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from lawsmith.common.user_code import is_users, package_of, users_modules

#: The table of modules is shared by all threads.
_LOCK = threading.RLock()


class _FromSource(SourceFileLoader):
    def __init__(self, name: str, path: str, names: dict[str, Any]) -> None:
        super().__init__(name, path)
        self._builtins = names

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self._builtins
        exec(compile(self.get_data(self.path), self.path, "exec", dont_inherit=True), vars(module))


class HelperModules:
    """Finds a user's modules, first in `folder`. A library of the same name still comes before them."""

    def __init__(self, folder: Path) -> None:
        self._session_path, self._path = sys.path[:], [*sys.path, str(folder)]
        self._modules: dict[str, ModuleType] = {}
        self._in_use = False
        #: For the user's code, so that an import inside a function finds these modules when it is called.
        self.builtins = {**vars(builtins), "__import__": self._import}

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Put these modules in the place of the session's own, and restore those afterwards."""
        with _LOCK:
            if self._in_use:
                yield
                return
            path, others = sys.path[:], {name: sys.modules.pop(name) for name in users_modules()}
            self._in_use, sys.path[:] = True, self._path
            sys.modules.update(self._modules)
            sys.meta_path.insert(0, self)
            importlib.invalidate_caches()
            try:
                yield
            finally:
                sys.meta_path.remove(self)
                self._modules = {name: sys.modules.pop(name) for name in users_modules()}
                self._in_use, self._path, sys.path[:] = False, sys.path[:], path
                sys.modules.update(others)

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if path is None:
            spec = self._top_level(name)
        else:
            package = getattr(sys.modules.get(package_of(name)), "__spec__", None)
            spec = PathFinder.find_spec(name, path) if is_users(package) else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _FromSource(name, spec.loader.path, self.builtins)
        return spec

    def _top_level(self, name: str) -> ModuleSpec | None:
        usual = BuiltinImporter.find_spec(name) or PathFinder.find_spec(name)
        if not is_users(usual):
            return None
        for folder in self._own_folders():
            if (spec := PathFinder.find_spec(name, [folder])) and (spec.loader or _holds_code(folder, name)):
                if not spec.loader:
                    # The path of a package without `__init__.py` would follow `sys.path`.
                    spec.submodule_search_locations = [str(Path(folder, name))]
                return spec
        return usual if usual and usual.loader else None

    def _own_folders(self) -> list[str]:
        """The file's folder and those that it put on the path, which come before the session's."""
        folders = sys.path[::-1]
        for entry in self._session_path:
            if entry in folders:
                folders.remove(entry)
        return folders[::-1]

    def _import(self, name: str, *arguments: Any, **options: Any) -> ModuleType:
        relative = options.get("level") or arguments[3:4] not in ((), (0,))
        loaded = None if relative or package_of(name) in self._modules else sys.modules.get(package_of(name))
        if loaded is not None and not is_users(getattr(loaded, "__spec__", None)):
            return builtins.__import__(name, *arguments, **options)
        with self.in_use():
            return builtins.__import__(name, *arguments, **options)


def _holds_code(folder: str, name: str) -> bool:
    return any(Path(folder, name).rglob("*.py"))
