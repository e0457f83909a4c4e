"""The finished batches of a study, kept on disk so that an interrupted one resumes."""

import hashlib
import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.batches import Replicates
from lawsmith.fitting.simulation.designs import Batch, StudyDesign

_FIELDS = [field.name for field in fields(Replicates)]


@dataclass(frozen=True)
class Checkpoints:
    folder: Path

    @classmethod
    def under(cls, root: Path, source: str, design: StudyDesign) -> "Checkpoints":
        """A folder named for all that decides a batch's numbers, so that no other study's are taken up."""
        digest = hashlib.sha256(source.encode())
        settings = design.true, design.seed, design.fixed, design.censoring, design.effort, np.__version__
        digest.update(repr(settings).encode())
        for path in sorted(Path(__file__).parent.glob("*.py")):
            digest.update(path.read_bytes())
        folder = root / f"study-{digest.hexdigest()[:24]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise DataError(f"cannot keep checkpoints in {root}: {error.strerror}") from None
        return cls(folder)

    def load(self, batch: Batch) -> Replicates | None:
        """None for a batch that is missing or damaged; it is then computed again."""
        try:
            with self._path(batch).open("rb") as file, np.load(file, allow_pickle=False) as stored:
                return Replicates(*(stored[name] for name in _FIELDS)) if stored["format"] == 1 else None
        except (OSError, ValueError, KeyError, EOFError, BadZipFile):
            return None

    def save(self, batch: Batch, replicates: Replicates) -> None:
        # A full disk costs the checkpoint, not the study.
        with suppress(OSError):
            with tempfile.NamedTemporaryFile(dir=self.folder, suffix=".part", delete=False) as file:
                np.savez(file, format=1, **{name: getattr(replicates, name) for name in _FIELDS})
            os.replace(file.name, self._path(batch))

    def discard(self, batches: list[Batch]) -> None:
        with suppress(OSError):
            for batch in batches:
                self._path(batch).unlink(missing_ok=True)
            self.folder.rmdir()

    def _path(self, batch: Batch) -> Path:
        return self.folder / f"n{batch.n}-{batch.method}-{batch.index}-{batch.count}.npz"
