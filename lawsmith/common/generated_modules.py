"""A generated module as its text, in which form it is cached, sent to a worker and pickled."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any


def loaded(source: str, name: str = "lawsmith_generated", path: Path | None = None) -> ModuleType:
    """Generated text as a module."""
    module = ModuleType(name)
    # Workers are sent the text, and the cache may not have been able to keep it.
    vars(module).update(__file__=str(path or name), __source__=source)
    exec(compile(source, str(path or name), "exec"), vars(module))
    return module


@lru_cache(maxsize=16)
def received(source: str) -> ModuleType:
    return loaded(source)


def text_of(module: ModuleType) -> str:
    return getattr(module, "__source__", "") or Path(str(module.__file__)).read_text(encoding="utf-8")


class Portable:
    """Pickles and copies as the module that it holds, which Python cannot pickle."""

    def __init__(self, module: ModuleType) -> None:
        self.module = module

    def __reduce__(self) -> tuple[Any, ...]:
        return received, (text_of(self.module),)


class HoldsModule:
    """For a result with a field `module`."""

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "module": Portable(vars(self)["module"])}


def is_discrete(module: ModuleType) -> bool:
    """A module has this flag, and the next, only where it is true."""
    return getattr(module, "DISCRETE", False)


def is_defective(module: ModuleType) -> bool:
    return getattr(module, "DEFECTIVE", False)
