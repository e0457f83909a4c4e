"""The finished batches of a study, kept on disk so that an interrupted one resumes.

They are the user's data. A study's folder is found by what its manifest says, never by our own source.
"""

import io
import json
import re
from contextlib import suppress
from dataclasses import fields
from glob import glob
from pathlib import Path
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError, InputError
from lawsmith.common.files import write_atomically
from lawsmith.common.store import digest
from lawsmith.fitting.inference.batches import Replicates
from lawsmith.fitting.objective.criteria import BAYES
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.simulation.designs import Batch, StudyDesign
from lawsmith.fitting.simulation.identity import describes, manifest_of, reproduces, sampling_of

MANIFEST = "manifest.json"
#: The first release wrote no manifest, and gave its folders longer names than ours.
_FIRST_RELEASE = re.compile("study-[0-9a-f]{24}")
_NAME_DIGITS, _TAG_DIGITS = 20, 12


class Checkpoints:
    """One study's folder under `root`. Its batches so far, with any that it could adopt, are in `found`."""

    def __init__(self, root: Path, law: Law, design: StudyDesign) -> None:
        self.law, self.design, self.manifest = law, design, manifest_of(law, design)
        #: In the names of posteriors' files, so that other priors can share the folder and its other methods.
        self.tag = digest(json.dumps(sampling_of(law, design)))[:_TAG_DIGITS] if design.sampling else ""
        #: Why the last checkpoint that could not be written was not.
        self.failure = ""
        paths = [root / name for name in sorted(glob("study-*", root_dir=root))]
        folders = {path: _read_manifest(path) for path in paths}
        self.folders = [path for path, stored in folders.items() if describes(stored, self.manifest, law)]
        if not self.folders:
            # The digest makes two runs at once choose one folder, and finds it if its manifest is damaged.
            path = root / f"study-{digest(json.dumps({**self.manifest, 'model': ''}))[:_NAME_DIGITS]}"
            self.folders = [path]
            if folders.get(path) is not None:
                raise DataError(f"{path / MANIFEST} was edited or is of a later release; move that folder")
        self.found: dict[Batch, Replicates] = {}
        for path in self.folders:
            self.found |= self._wanted(path)
        for path in paths:
            if _FIRST_RELEASE.fullmatch(path.name) and folders[path] is None and not design.scheme:
                self._adopt(path)
        try:
            self.folders[0].mkdir(parents=True, exist_ok=True)
        except OSError as error:
            if not self.found:
                raise DataError(f"cannot keep checkpoints in {root}: {error.strerror}") from None
        self._label()

    def save(self, batch: Batch, replicates: Replicates) -> None:
        self._label()
        np.savez(content := io.BytesIO(), format=1, **replicates.arrays)
        self._write(self._file_name(batch), content.getvalue())

    def discard(self) -> None:
        for folder in self.folders:
            with suppress(OSError):
                for batch in self.design.batches:
                    (folder / self._file_name(batch)).unlink(missing_ok=True)
                if list(folder.iterdir()) == [folder / MANIFEST]:
                    (folder / MANIFEST).unlink()
                folder.rmdir()

    def _adopt(self, folder: Path) -> None:
        """Copy the batches if they prove to be this study's. The first release can still use its own."""
        stored = self._wanted(folder)
        # The folder holds one study, so a batch for each method will do. Effort matters most in the smallest.
        tried = {b.method: b for b in sorted(stored, key=lambda b: (b.n, b.index), reverse=True)}
        if stored and all(reproduces(self.law, self.design, b, stored[b]) for b in tried.values()):
            self.folders.append(folder)
            self.found |= stored
            for batch, replicates in stored.items():
                self.save(batch, replicates)

    def _wanted(self, folder: Path) -> dict[Batch, Replicates]:
        """The folder's batches that the study still needs. A damaged one is left out, and computed again."""
        free = len(self.design.true) - len(self.design.fixed)
        missing = [batch for batch in self.design.batches if batch not in self.found]
        return {b: fits for b in missing if (fits := _read_batch(folder / self._file_name(b), b, free))}

    def _file_name(self, batch: Batch) -> str:
        more = f"-{batch.first}-{self.tag}" if batch.method == BAYES else ""
        return f"n{batch.n}-{batch.method}-{batch.index}-{batch.count}{more}.npz"

    def _label(self) -> None:
        # Another run of this study may have finished and removed the folder.
        if _read_manifest(self.folders[0]) is None:
            self._write(MANIFEST, json.dumps(self.manifest, indent=1) + "\n")

    def _write(self, name: str, content: str | bytes) -> None:
        # A full disk or a read-only folder costs the checkpoint, not the study.
        try:
            write_atomically(self.folders[0] / name, content)
        except InputError as error:
            self.failure = str(error)


def _read_manifest(folder: Path) -> Any:
    with suppress(OSError, ValueError):
        return json.loads((folder / MANIFEST).read_bytes())


def _read_batch(path: Path, batch: Batch, free: int) -> Replicates | None:
    table, column = (batch.count, free), (batch.count,)
    shapes = [table] * 2 + [column] * 3 + [table] * (2 if batch.method == BAYES else 0)
    # numpy passes on whatever its zip and header readers raise.
    with suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        arrays = [stored[field.name] for field in fields(Replicates)[: len(shapes)]]
        if stored["format"] == 1 and [a.shape for a in arrays] == shapes:
            return Replicates(*arrays)
    return None
