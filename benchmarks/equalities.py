"""Verdicts and CPU times for the sources' equalities that hold no infinite series.

Run `python benchmarks/equalities.py [SOURCE ...]`. Each member and reading of a compound claim counts once.
"""

from __future__ import annotations

import statistics
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator

import sympy as sp

from lawsmith.derivations.catalogue import SOURCES, claims_of
from lawsmith.derivations.claims import Claim, Compound, Statement
from lawsmith.verification.reference.features import is_closed, is_infinite_series, parts
from lawsmith.verification.stages import decide
from lawsmith.verification.verdicts import OUTCOMES


def equalities(statement: Statement) -> Iterator[Claim]:
    if isinstance(statement, Compound):
        for part in statement.parts:
            yield from equalities(part)
    elif isinstance(statement, Claim) and not isinstance(statement.rhs, str):
        yield statement


def main(sources: list[str]) -> None:
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    seconds: dict[str, list[float]] = defaultdict(list)
    for claim in (claim for key in sources for listed in claims_of(key) for claim in equalities(listed)):
        both = sp.Tuple(claim.lhs, claim.rhs)
        if not any(map(is_infinite_series, parts(both, ()))):
            kind = "closed forms" if is_closed(both) else "integrals" if both.has(sp.Integral) else "limits"
            start = time.process_time()
            verdicts[kind][decide(claim).verdict] += 1
            seconds[kind].append(time.process_time() - start)
    print("| Kind |", " | ".join(OUTCOMES), "| Median, s | Slowest, s | All, s |")
    print("|---" * (len(OUTCOMES) + 4) + "|")
    for kind, times in sorted(seconds.items()):
        counts = " | ".join(str(verdicts[kind][outcome]) for outcome in OUTCOMES)
        print(f"| {kind} | {counts} | {statistics.median(times):.2f} | {max(times):.1f} | {sum(times):.0f} |")


if __name__ == "__main__":
    main(sys.argv[1:] or list(SOURCES))
