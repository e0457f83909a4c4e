"""The generated module of a model: the committed one, or one from the cache."""

from __future__ import annotations

import hashlib
import importlib
import importlib.util
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType

from lawsmith.common.errors import InputError
from lawsmith.common.files import cache_dir, write_atomically
from lawsmith.derivations.laws.models import Model

SUFFIXES = {"numpy": ".py", "r": ".R"}
_loaded: dict[str, ModuleType] = {}


def source_of(model: Model, target: str = "numpy") -> str:
    """The text of a model's file. It is the same on every run."""
    from lawsmith.codegen.backends.numpy import printer as python
    from lawsmith.codegen.backends.r import printer as r
    from lawsmith.codegen.plans import plan_of

    return {"numpy": python.source, "r": r.source}[target](plan_of(model))


def file_name(model: Model, target: str = "numpy") -> str:
    """The model's name in lower case, with an underscore for whatever a module's name cannot hold."""
    return re.sub(r"\W", "_", model.name.lower())[:120] + SUFFIXES[target]


def loaded(source: str, name: str = "lawsmith_generated", path: Path | None = None) -> ModuleType:
    """Generated text as a module."""
    module = ModuleType(name)
    module.__file__ = str(path or name)
    exec(compile(source, module.__file__, "exec"), vars(module))
    return module


def digest(model: Model) -> str:
    """Stands for all of a model that reaches its module."""
    names = [model.root.name, *(step.name for step in model.stack)]
    return hashlib.sha256(repr([model.key, model.reference, model.submodels, names]).encode()).hexdigest()[
        :24
    ]


def module_for(model: Model) -> ModuleType:
    key = digest(model)
    if key not in _loaded:
        _loaded[key] = _committed(model, key) or _cached(model, key)
    return _loaded[key]


def _committed(model: Model, key: str) -> ModuleType | None:
    from lawsmith.derivations import catalogue

    stem = file_name(model).removesuffix(".py")
    if stem.isidentifier() and importlib.util.find_spec(f"lawsmith.generated.{stem}"):
        twin = catalogue.proposed().get(model.name)
        if twin is not None and digest(twin) == key:
            return importlib.import_module(f"lawsmith.generated.{stem}")
    return None


def _cached(model: Model, key: str) -> ModuleType:
    path = cache_dir("modules") / f"{_generator_digest()}_{key}.py"
    with suppress(OSError, ValueError):
        source, _, seal = path.read_text(encoding="utf-8").rpartition("# ")
        if seal == _seal(source):
            return loaded(source, path.stem, path)
    source = source_of(model)
    try:
        write_atomically(path, f"{source}# {_seal(source)}")
    except InputError:
        path = _scratch() / path.name
        write_atomically(path, source)
    return loaded(source, path.stem, path)


def _seal(source: str) -> str:
    """The last line of a cached file, by which a damaged one is known."""
    return hashlib.sha256(source.encode()).hexdigest() + "\n"


@cache
def _scratch() -> Path:
    """A folder that lasts for this run, for when the cache cannot be written."""
    import atexit
    import shutil
    import tempfile

    folder = tempfile.mkdtemp(prefix="lawsmith-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@cache
def _generator_digest() -> str:
    """Changes with the generator, so that an upgrade never meets an old module."""
    files = sorted(p for p in Path(__file__).parent.rglob("*") if p.suffix in (".py", ".j2"))
    return hashlib.sha256(b"".join(p.read_bytes() for p in files)).hexdigest()[:12]
