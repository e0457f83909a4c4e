"""The R back end: d, p, q, r and h functions, from the same log-space programs as the numpy module."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from lawsmith.codegen.backends.base import Backend
from lawsmith.codegen.backends.printing import Body, description, reachable
from lawsmith.codegen.backends.r.base_names import BASE_NAMES
from lawsmith.codegen.plans import Plan
from lawsmith.codegen.program.tape import Routine

_CONSTANTS = {"pi": "base::pi", "inf": "Inf", "euler_gamma": "0.5772156649015329"}
_RESERVED = "if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA"
_RESERVED += " NA_integer_ NA_real_ NA_complex_ NA_character_"
#: Names that the public functions use themselves, and those that the formulas do.
_PUBLIC_WORDS = {"x", "q", "p", "n", "log"}
_INNER_WORDS = {"at", "s", "count", "h", "log_h"}
_LIGATURES = {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"}
_ENTRIES = ("rate_at", "probability_at", "quantile_at")


@cache
def _routines() -> dict[str, str]:
    chunks = BACKEND.rendered("routines.R.j2").strip().split("\n\n")
    return {re.findall(r"^(\w+) <-", chunk, re.MULTILINE)[0]: chunk for chunk in chunks}


def _escaped(name: str) -> str:
    """Which letters R takes depends on the locale, so only those of ASCII are kept."""
    plain = "".join(letter if letter.isascii() else f"u{ord(letter):04x}" for letter in name)
    return plain if plain[0].isalpha() else f"v{plain}"


def _spelled(name: str) -> str:
    """A Greek letter by its name, and an accented one without its accent."""

    def plain(letter: str) -> str:
        if greek := re.fullmatch(
            r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)", unicodedata.name(letter, "")
        ):
            word = greek[2].lower().replace("lamda", "lambda")
            return word.capitalize() if greek[1] == "CAPITAL" else word
        return "" if unicodedata.combining(letter) else _LIGATURES.get(letter, letter)

    return _escaped("".join(map(plain, unicodedata.normalize("NFKD", name))) or name)


def _stems(model_name: str) -> tuple[str, dict[str, str]]:
    """What follows d, p, q, r and h; and the functions' other names, by letter, which programs may call."""
    name = re.sub(r"\W", "_", model_name.lower())
    stem, first = _spelled(name), _escaped(name)
    if any(letter + stem in BASE_NAMES for letter in "dpqrh."):
        stem += "_law"
    return stem, {k: k + first for k in "dpqrh" if first != stem and k + first not in BASE_NAMES}


def _number(value: float) -> str:
    return repr(value) if math.isfinite(value) else "Inf" if value > 0 else "-Inf"


def _function(program: Routine, params: Sequence[str]) -> str:
    ((assignments, results),) = Body(program, params, _CONSTANTS, "$").stages()
    lines = [
        f"# {program.purpose}",
        f"{program.name} <- function({', '.join([*program.inputs, *params])}) {{",
    ]
    lines += [f"  {name} <- {text}" for name, text in assignments]
    return "\n".join([*lines, f"  list({', '.join(results)})" if results[1:] else f"  {results[0]}", "}"])


def source(plan: Plan) -> str:
    model, routines = plan.model, _routines()
    calls = {name for formula in plan.formulas for name in formula.calls}
    public = BACKEND.safe_names([p.name for p in model.params], _PUBLIC_WORDS)
    inner = BACKEND.safe_names(public, _INNER_WORDS | calls)
    mentions = {name: re.findall(r"\w+", re.sub(r"#.*", "", text)) for name, text in routines.items()}
    whole = "whole_" * model.is_discrete
    used = reachable([*(whole + entry for entry in _ENTRIES), "draws", *calls], mentions)
    stem, other_names = _stems(model.name)
    # An argument can also be given under its letters' numbers, as in u03b1 for alpha.
    escaped = replace(BACKEND, spelled=_escaped).safe_names([p.name for p in model.params], _PUBLIC_WORDS)
    arguments = [
        new if new == old else f'{new} = list(...)[["{old}"]]'
        for new, old in zip(public, escaped, strict=True)
    ]
    return BACKEND.rendered(
        "functions.R.j2",
        description=description(model, public),
        name=stem,
        whole=whole,
        other_names=other_names,
        arguments="".join(f"{argument}, " for argument in arguments),
        more=", ..." if escaped != public else "",
        values=f"list({', '.join(public)})",
        domains=[f"c({_number(float(p.lower))}, {_number(float(p.upper))})" for p in model.params],
        definitions=[
            *(_function(formula, inner) for formula in plan.formulas),
            *(text for name, text in routines.items() if name in used),
        ],
        plan=plan,
    )


BACKEND = Backend(source, Path(__file__).with_name("templates"), ".R", frozenset(_RESERVED.split()), _spelled)
