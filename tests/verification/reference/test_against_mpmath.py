"""Verdicts on the sources' closed forms, checked with `lambdify` on mpmath, which the judge never uses."""

import random
from functools import cache

import mpmath as mp
import sympy as sp

from lawsmith.derivations.catalogue import SOURCES, claims_of
from lawsmith.derivations.claims import Claim, Compound
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Param, Total, n, x
from lawsmith.verification.stages import decide

NOT_CLOSED = (sp.Integral, sp.Sum, sp.Limit, sp.Derivative, sp.betainc_regularized, sp.Lambda)


def leaves(statement):
    if isinstance(statement, Compound):
        return [leaf for part in statement.parts for leaf in leaves(part)]
    return [statement] if isinstance(statement, Claim) else []


def is_plain(claim):
    sides = (claim.lhs, claim.rhs)
    if any(isinstance(side, str) or side.has(*NOT_CLOSED) for side in sides) or claim.where != sp.true:
        return False
    terms = (node.term for side in sides for node in side.atoms(Total))
    observed = {s for term in terms for s in term.free_symbols if not isinstance(s, Param)}
    return observed <= {x, n} and (not isinstance(claim.model, Model) or claim.model.support == (0, sp.oo))


@cache
def function_of(expr):
    """A function of a dictionary of values by name."""
    totals = {node: sp.Symbol(f"total_{i}") for i, node in enumerate(expr.atoms(Total))}
    symbols = list(expr.xreplace(totals).free_symbols - set(totals.values()))
    plain = {s: sp.Symbol(f"value_{i}") for i, s in enumerate(symbols)}
    run = sp.lambdify(
        [*plain.values(), *totals.values()], expr.xreplace(totals | plain), "mpmath", docstring_limit=0
    )

    def at(point):
        sums = (sum(value(node.term, {**point, "x": v}) for v in point["x"]) for node in totals)
        return run(*(mp.mpf(point[s.name]) for s in symbols), *sums)

    return at


def value(expr, point):
    return function_of(expr)(point)


def own_point(claim, rng):
    both = sp.Tuple(claim.lhs, claim.rhs)
    point = {s.name: rng.uniform(0.2, 0.9) for s in both.free_symbols}
    for s in both.free_symbols:
        if s.is_integer:
            point[s.name] = int(s.typical[1]) if isinstance(s, Param) else 3
        elif isinstance(s, Param):
            point[s.name] = rng.uniform(*s.typical)
    return {**point, "x": [0.4, 0.7, 1.3], "n": 3} if both.has(Total) else point


def test_witnesses_and_agreements(request):
    whole, rng = request.config.getoption("--whole"), random.Random(0)
    found = (leaf for key in (SOURCES if whole else ["ocloo"]) for c in claims_of(key) for leaf in leaves(c))
    claims = list(filter(is_plain, found))
    seen = []
    with mp.workdps(150):
        for claim in claims if whole else rng.sample(claims, 16):
            verdict = decide(claim)
            seen.append(verdict.verdict)
            if verdict.holds:
                point = own_point(claim, rng)
                true, claimed = value(claim.lhs, point), value(claim.rhs, point)
                assert abs(true - claimed) <= 1e-40 * (abs(true) + 1e-40), claim.id
            elif verdict.witness and "undefined" not in (verdict.witness.true, verdict.witness.claimed):
                true, claimed = (value(side, verdict.witness.point) for side in (claim.lhs, claim.rhs))
                assert abs(true - claimed) > 1e-30 * abs(true), claim.id
                for number, numeral in ((true, verdict.witness.true), (claimed, verdict.witness.claimed)):
                    assert abs(number - mp.mpmathify(numeral)) <= 1e-18 * abs(number) + 1e-100, claim.id
    print({verdict: seen.count(verdict) for verdict in sorted(set(seen))})
    assert {"proved", "refuted"} <= set(seen)
    assert "undecided" not in seen
