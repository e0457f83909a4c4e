"""How long `lawsmith derive` takes for each proposed model, and which of its series the verifier accepts.

    python benchmarks/derivation.py [MODEL ...] [--everything] [--budget SECONDS]

The times are the CPU time of the whole command in a fresh process: with every formula checked afresh, and
with the checks cached. A series counts as verified if each of its forms is proved or confirmed.
--everything also judges every other formula, as `derive --verify` does.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
from collections import Counter

import sympy as sp

from lawsmith.derivations import catalogue
from lawsmith.derivations.properties import Derivation, derive
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge
from lawsmith.verification.verdicts import Verdict

COLUMNS = {"mixture": "Mixture", "moment": "Moment", "renyi": "Rényi"}
WHOLE_ORDERS = [f"moment[{order}]" for order in (1, 2, 3, 4)]


def seconds(name: str, cache: str) -> float:
    before = os.times()
    command = [sys.executable, "-m", "lawsmith", "derive", name]
    subprocess.run(command, check=True, capture_output=True, env={**os.environ, "LAWSMITH_CACHE": cache})
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def verdicts(derivation: Derivation, names: list[str] | None, budget: float) -> list[Verdict]:
    claims = (c for c in derivation.claims() if names is None or c.id.partition("#")[0] in names)
    return [judge(claim, Settings(budget=budget)) for claim in claims]


def outcome(derivation: Derivation, name: str, budget: float) -> tuple[bool, str]:
    """Whether the series is verified, and what the table says of it."""
    formulas = derivation.formulas
    if name not in formulas:
        return False, "none"
    if formulas[name].condition == sp.false:
        return False, "infinite"
    by_order = name == "moment" and WHOLE_ORDERS[0] in formulas
    found = verdicts(derivation, WHOLE_ORDERS if by_order else [name], budget)
    if not found:
        return False, "integral"
    words = ", ".join(sorted({verdict.verdict for verdict in found}))
    return all(verdict.holds for verdict in found), words + " (orders 1 to 4)" * by_order


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("models", nargs="*", help="by default, the 21 proposed models")
    parser.add_argument("--everything", action="store_true", help="judge every formula")
    parser.add_argument("--budget", type=float, default=20.0, help="CPU seconds for one formula")
    options = parser.parse_args()
    names = options.models or list(catalogue.proposed())
    header = ["Model", "CPU s", "Cached", *COLUMNS.values(), *["All formulas"] * options.everything]
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    verified: Counter[str] = Counter()
    for name in names:
        with tempfile.TemporaryDirectory() as cache:
            row = [name, *(f"{seconds(name, cache):.1f}" for _ in range(2))]
        derivation = derive(catalogue.model(name))
        for column in COLUMNS:
            holds, words = outcome(derivation, column, options.budget)
            verified[column] += holds
            row.append(words)
        if options.everything:
            counts = Counter(verdict.verdict for verdict in verdicts(derivation, None, options.budget))
            row.append(", ".join(f"{count} {word}" for word, count in counts.most_common()))
        print(f"| {' | '.join(row)} |", flush=True)
    totals = [
        "Verified",
        "",
        "",
        *(f"{verified[c]} of {len(names)}" for c in COLUMNS),
        *[""] * options.everything,
    ]
    print(f"| {' | '.join(totals)} |")


if __name__ == "__main__":
    main()
