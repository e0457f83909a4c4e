"""What `generate` wrote or found."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

from lawsmith.common.errors import InputError
from lawsmith.common.generated_modules import loaded
from lawsmith.reports.views.sections import MISSING, Section, Sectioned

Status = Literal["written", "current", "stale", "missing"]


@dataclass(frozen=True)
class GeneratedFile:
    model: str
    path: Path
    status: Status
    #: For a new file: at how many points it was checked, and its largest error in a value.
    points: int = 0
    error: float | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Generation(Sectioned):
    files: tuple[GeneratedFile, ...]

    @property
    def paths(self) -> tuple[Path, ...]:
        return tuple(file.path for file in self.files)

    @property
    def current(self) -> bool:
        """Whether every file is as the generator would write it."""
        return all(file.status in ("written", "current") for file in self.files)

    @cached_property
    def module(self) -> ModuleType:
        """The one numpy module that was generated, imported."""
        if [path.suffix for path in self.paths] != [".py"] or not self.current:
            raise InputError("`module` needs exactly one numpy module that is up to date; see `paths`")
        (path,) = self.paths
        return loaded(path.read_text(encoding="utf-8"), path.stem, path)

    def _sections(self) -> list[Section]:
        rows = [[file.model, str(file.path), file.status, _largest_error(file)] for file in self.files]
        notes = [f"{file.model}: {warning}" for file in self.files for warning in file.warnings]
        if not self.current:
            notes.append("Run the command without --check to bring the files up to date.")
        width = 4 if any(file.error is not None for file in self.files) else 3
        header = ["Model", "File", "Status", "Largest error"][:width]
        return [Section(header=header, rows=[row[:width] for row in rows], notes=notes, left=4)]

    def to_json(self) -> dict[str, Any]:
        return {"files": [{**vars(file), "path": str(file.path)} for file in self.files]}


def _largest_error(file: GeneratedFile) -> str:
    return MISSING if file.error is None else f"{file.error:.0e} at {file.points} points"
