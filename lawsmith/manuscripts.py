"""Turning `paper.tex` into what was understood of it, and `paper.tex:NAME` into one of its laws."""

from __future__ import annotations

import os
import re

from lawsmith.common.errors import InputError
from lawsmith.derivations import catalogue
from lawsmith.derivations.claims import Subject
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.manuscript.records import FoundLaw, Understood
from lawsmith.derivations.manuscript.sources import is_manuscript, load


def names_manuscript(spec: object) -> bool:
    """Whether `spec` is a manuscript as a whole. A folder never hides a name of the catalogue."""
    if not isinstance(spec, str | os.PathLike) or not (text := os.fspath(spec)) or "\0" in text:
        return False
    is_hiding = isinstance(spec, str) and os.path.isdir(text) and _is_listed(text)
    return is_manuscript(os.path.expanduser(text)) and not is_hiding


def _is_listed(name: str) -> bool:
    if name.strip().lower() in (*catalogue.SOURCES, *catalogue.generators()):
        return True
    try:
        catalogue.model(name)
    except InputError:
        return False
    return True


def split_law(spec: object) -> tuple[str, str | None] | None:
    """The manuscript and the name of a law in it, if `spec` is `paper.tex:NAME` or `paper.tex`."""
    if not isinstance(spec, str | os.PathLike):
        return None
    text = os.fspath(spec)
    # A drive's colon is followed by a path, and a law's name is none. The baseline may be `ocloo:KWGO`.
    named = re.fullmatch(r"(.+?):([^:/\\()]*(?:\(.*\))?)", text)
    if named and names_manuscript(named[1]):
        return named[1], named[2]
    return (text, None) if names_manuscript(spec) else None


def understanding_of(spec: str | os.PathLike[str], cache: bool = True) -> Understood:
    # It is slow to load, and most commands name no manuscript.
    from lawsmith.verification.manuscript.understanding import understand

    return understand(load(os.path.expanduser(spec)), cached=cache)


def law_in(path: str, name: str | None) -> Subject:
    """The law or family of that name, or the main one. A family may be applied, as in `NAME(weibull)`."""
    understood = understanding_of(path)
    applied = re.fullmatch(r"([^()]*)\((.*)\)", name or "")
    law = _picked(understood, path, applied[1] if applied else name)
    try:
        subject = law.subject
    except InputError as error:
        raise InputError(f"{understood.manuscript.folder / law.at.file}:{law.at.line}: {error}") from None
    if not applied:
        return subject
    if not isinstance(subject, Generator):
        raise InputError(
            f"{law.name} of {path} is no family, so it takes no baseline; write {path}:{law.name}"
        )
    return subject(catalogue.model(applied[2]))


def model_in(path: str, name: str | None) -> Model:
    if isinstance(found := law_in(path, name), Model):
        return found
    remedy = f"apply it to a baseline, as in '{path}:{found.name}(weibull)'"
    raise InputError(f"{found.name} of {path} is a family, and a model is needed; {remedy}")


def _picked(understood: Understood, path: str, name: str | None) -> FoundLaw:
    if name is None and understood.main:
        return understood.main
    printed = [law.name for law in understood.laws if law.printed]
    if not printed:
        raise InputError(f"no law was found in {path}; `lawsmith verify {path} --all` shows what was read")
    laws = f"its laws are {', '.join(printed)}"
    if name is None:
        raise InputError(f"{path} has no main law; {laws}; name one, as in {path}:{printed[0]}")
    known = {law.name: law for law in understood.laws}
    known |= {alias: law for law in understood.laws for alias in law.aliases if alias not in known}
    try:
        return catalogue.pick(name.strip(), known, "law")
    except InputError:
        raise InputError(f"{path} defines no law called {name!r}; {laws}") from None
