"""`lawsmith.generate`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from itertools import count
from pathlib import Path

from lawsmith import generated
from lawsmith.codegen import checksums
from lawsmith.codegen.backends.base import MARK
from lawsmith.codegen.modules import TARGETS, digest, file_name, source_of
from lawsmith.common.errors import InputError
from lawsmith.common.files import require_ours, write_atomically, write_ours
from lawsmith.common.generated_modules import loaded
from lawsmith.common.threads import one_at_a_time
from lawsmith.derivations import catalogue
from lawsmith.derivations.laws.models import Model
from lawsmith.lookup import ModelSpec, find_models, is_source
from lawsmith.reports.views.generation import GeneratedFile, Generation
from lawsmith.reports.views.output import progress
from lawsmith.verification.numeric.generated_code import KINDS, TOLERANCES, Error, module_errors

#: The tail probabilities at which a new module is checked. The first stands for the body of the law.
_LEVELS = (0.3, 1e-6, 1e-200)
#: An error beyond this in the body is a wrong formula, and not rounding.
_WRONG = 1e-6


@one_at_a_time
def generate(
    *models: ModelSpec, out: str | os.PathLike[str] | None = None, target: str = "numpy", check: bool = False
) -> Generation:
    """Write one file for each model into `out`, by default the working folder.

    With no model, the proposed ones go into lawsmith's own `generated` folder. A new file is first checked
    against high precision. With `check` nothing is written, and the result says which files are stale.
    """
    target = str(target).lower()
    if target not in TARGETS:
        raise InputError(f"there is no target called {target!r}; the choices are {', '.join(TARGETS)}")
    own = out is None and not models and target == "numpy"
    folder = Path(generated.__file__).parent if own else Path(out or ".").expanduser()
    chosen = _by_path(_models(models), folder, target)
    for path, model in () if check else chosen.items():
        _require_replaceable(path, model, target)
    files = []
    with progress("Generating") as advance:
        for path, model in chosen.items():
            files.append(_generated(model, path, target, check))
            advance(len(files), len(chosen))
    return Generation(tuple(files))


def _models(specs: Sequence[ModelSpec]) -> list[Model]:
    if not specs:
        return list(catalogue.proposed().values())
    return [
        model
        for spec in specs
        for model in (catalogue.proposed(str(spec)).values() if is_source(spec) else find_models(spec))
    ]


def _by_path(models: Sequence[Model], folder: Path, target: str) -> dict[Path, Model]:
    chosen: dict[Path, Model] = {}
    for model in models:
        path = folder / file_name(model, target)
        if digest(first := chosen.setdefault(path, model)) != digest(model):
            raise InputError(f"{first.name} and {model.name} would both be written to {path}; rename one")
    return chosen


def _present(path: Path) -> str | None:
    try:
        # Line ends are read universally, since a checkout may have converted them.
        return path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _require_replaceable(path: Path, model: Model, target: str) -> None:
    require_ours(path, MARK)
    if (present := _present(path)) is None:
        return
    if checksums.is_edited(present):
        raise InputError(f"{path} was edited after lawsmith wrote it; move it, or choose another folder")
    other = checksums.model_named_in(present)
    if other not in (None, model.name) and other != checksums.model_named_in(source_of(model, target)):
        raise InputError(
            f"{path} holds the model {other}, not {model.name}; rename one, or choose another folder"
        )


def _generated(model: Model, path: Path, target: str, check: bool) -> GeneratedFile:
    source, file = source_of(model, target), partial(GeneratedFile, model.name, path)
    present = _present(path)
    if present == source:
        return file("current")
    if check:
        return file("missing" if present is None else "stale")
    # Every target prints the same programs, so the numpy module stands for all.
    module = loaded(source if path.suffix == ".py" else source_of(model))
    warnings: list[str] = []
    late = "its check against high precision ran out of time, and left out some points"
    errors = module_errors(model, module, _LEVELS, overrun=lambda: warnings.append(late))
    for found in errors:
        if found.probe.level == _LEVELS[0] and found.size > _WRONG:
            raise InputError(f"the code for {model.name} was not written: {_described(model, found)}")
    if present is not None and not checksums.has_checksum(present):
        copy = next(p for k in count(1) if not os.path.lexists(p := path.with_name(f"{path.name}.{k}.bak")))
        write_atomically(copy, path.read_bytes())
        warnings.append(
            f"the file that it replaces had no checksum to show an edit, and is kept as {copy.name}"
        )
    write_ours(path, source, MARK)
    worst = max(errors, key=lambda found: found.size / TOLERANCES[found.quantity], default=None)
    if worst is None:
        return file("written", warnings=(*warnings, "high precision gave no value to check by"))
    warnings += [_described(model, worst)] if worst.size > TOLERANCES[worst.quantity] else []
    largest = max(found.size for found in errors if found.quantity in (*KINDS, "ppf"))
    return file("written", len({e.probe for e in errors}), largest, tuple(warnings))


def _described(model: Model, error: Error) -> str:
    values = [f"{p.name} = {value:g}" for p, value in zip(model.params, error.probe.params, strict=True)]
    place = ", ".join([f"x = {error.probe.x:g}", *values])
    return f"its {error.quantity} differs from high precision by {error.size:.0e} (relative) at {place}"
