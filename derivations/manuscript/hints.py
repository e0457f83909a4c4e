"""Comments such as `% lawsmith: hazard of KwW; for 0 < p < 1`, which override the reading of a display."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.catalogue import suggestion
from lawsmith.derivations.laws.schemes import SCHEMES, TRUNCATED_EACH, Scheme
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.blocks import Hint, Maths
from lawsmith.derivations.manuscript.properties import PROPERTIES, Property
from lawsmith.derivations.manuscript.ranges import condition_of
from lawsmith.derivations.manuscript.relations import conditions_in
from lawsmith.derivations.manuscript.scheme_words import namings
from lawsmith.derivations.manuscript.surroundings import Surroundings
from lawsmith.derivations.manuscript.words import folded

_LONGEST = 500
_OTHER_NAMES = {
    **dict.fromkeys(("density", "pmf", "mass"), "pdf"),
    **dict.fromkeys(("survival", "survival function", "reliability"), "sf"),
    **dict.fromkeys(("loglik", "log likelihood"), "log-likelihood"),
    "mgf": "moment generating function",
    "pgf": "probability generating function",
    "renyi": "renyi entropy",
    "shannon": "shannon entropy",
    "tsallis": "tsallis entropy",
    "order statistic": "density of an order statistic",
}
_NAMES = {folded(each.name) for each in PROPERTIES}
_GREEK = re.compile(
    r"(?<![\\A-Za-z])(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|psi"
    r"|omega|infty)(?![A-Za-z])"
)


@dataclass(frozen=True)
class Told:
    skip: bool = False
    #: It defines a law if it has a law's label, and else an abbreviation.
    defines: bool = False
    #: It is an identity, so that a failure counts.
    identity: bool = False
    quantities: tuple[Property, ...] = ()
    law: str = ""
    scheme: Scheme | None = None
    #: In plain symbols.
    condition: Expr = sp.true
    hint: Hint | None = None


def told(around: Surroundings) -> Told:
    found = Told()
    for hint in around.hints:
        if len(hint.text) > _LONGEST:
            raise InputError(f"{hint.at}: a hint may have {_LONGEST} characters")
        for clause in filter(None, map(str.strip, re.split(r";|,?\s(?=(?:for|where)\s)", hint.text))):
            found = _with_clause(replace(found, hint=hint), clause, hint, around)
    return found


def _with_clause(found: Told, clause: str, hint: Hint, around: Surroundings) -> Told:
    if re.search("[<>]|\\\\(in|le|ge|ne)|!=", clause):
        return replace(found, condition=sp.And(found.condition, _condition(clause, hint, around)))
    if scheme := _scheme(clause, hint):
        return replace(found, scheme=scheme)
    words, law = clause, found.law
    if named := re.fullmatch(r"(.*?)\b(?:of|law) +(\S+)", clause):
        words, law = (clause, law) if folded(clause) in _NAMES else named.groups()
    words = re.sub(r"^(it )?(is |states )?(the |an? )?", "", folded(words.replace("_", " ")))
    if defines := re.match(r"defin(es|ition|e)\b ?(the )?", words):
        words = words[defines.end() :]
    found = replace(found, law=law, defines=found.defines or bool(defines))
    if words in ("", "skip", "identity"):
        return replace(
            found, skip=found.skip or words == "skip", identity=found.identity or words == "identity"
        )
    name = _OTHER_NAMES.get(words, words)
    if name not in _NAMES:
        known = ["skip", "definition", "identity", *sorted(_NAMES)]
        raise InputError(f"{hint.at}: the hint {clause!r} is not understood; {suggestion(words, known)}")
    return replace(found, quantities=tuple(each for each in PROPERTIES if folded(each.name) == name))


def _scheme(clause: str, hint: Hint) -> Scheme | None:
    """By its name in `Model.under`, or in words such as "progressive type II censoring"."""
    words = re.sub(r"^(under|scheme) ", "", folded(clause))
    if (
        words in SCHEMES
        or not re.search("censor|truncat|^type|^progressive|^hybrid", words)
        or " of " in words
    ):
        return SCHEMES.get(words)
    found = [*namings(words if re.search("censor|truncat", words) else f"{words} censoring")]
    if len(found) != 1 or not (found[0].scheme and found[0].is_sure):
        known = ", ".join(each.title for each in SCHEMES.values() if each is not TRUNCATED_EACH)
        raise InputError(f"{hint.at}: {clause!r} is no scheme that is modelled; those are {known}")
    return found[0].scheme


def _condition(clause: str, hint: Hint, around: Surroundings) -> Expr:
    text = re.sub(r"^(for|where|range)\s", "", clause).replace("!=", r"\ne ").replace("$", "")
    text = _GREEK.sub(r"\\\1 ", re.sub(r"\blam\b", "lambda", re.sub(r"\b(inf|oo)\b", "infty", text)))
    parts = [condition_of(each) for each in conditions_in(Maths(text, hint.at, hint.at.line, False), around)]
    if not parts or any(part is None for part in parts):
        raise InputError(f"{hint.at}: {clause!r} is no range such as 'for 0 < p < 1'")
    return sp.And(*parts)
