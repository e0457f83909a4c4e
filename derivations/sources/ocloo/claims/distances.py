"""The minimum-distance estimating equations, which have the same form for all three models."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sympy import log

from lawsmith.derivations.claims import AnyReading, Claim, Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, mirrored, n, rank, total, x
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.writing import AS_PRINTED

_WEIGHT = (n + 1) ** 2 * (n + 2) / (rank * (n - rank + 1))


def _objectives(model: Model) -> dict[str, Expr]:
    F, S = model.cdf, model.sf.xreplace({x: mirrored})
    return {
        "Least squares": total((F - rank / (n + 1)) ** 2),
        "Weighted least squares": total(_WEIGHT * (F - rank / (n + 1)) ** 2),
        "Cramér-von Mises": 1 / (12 * n) + total((F - (2 * rank - 1) / (2 * n)) ** 2),
        "Anderson-Darling": -n - total((2 * rank - 1) * (log(F) + log(S))) / n,
    }


def _printed(F: Expr, Lambda: Expr) -> list[Expr]:
    """What the thesis sets to zero, in the order of `_objectives`."""
    return [
        total((F - rank / (n + 1)) * Lambda),
        total(_WEIGHT * (F - rank / (n + 1)) * Lambda),
        total((F - (2 * rank - 1) / (2 * n)) * Lambda),
        total((2 * rank - 1) * (Lambda / F - (Lambda / (1 - F)).xreplace({x: mirrored}))),
    ]


def _either(
    label: str, parts: Sequence[Statement], title: str, repair: str, uses: Sequence[str]
) -> Statement:
    """The claim that one of `parts` holds; a lone part is that claim itself."""
    parts = [part if part.id == AS_PRINTED else replace(part, repair=repair) for part in parts]
    whole = parts[0] if len(parts) == 1 else AnyReading(label, parts[0].model, parts)
    reading = (
        "" if len(parts) == 1 else "The scan may have damaged the derivative; it is also tried repaired."
    )
    return replace(whole, id=Ocloo.full(label), topic="estimator", title=title, reading=reading, uses=uses)


def distance_claims(
    model: Model, first: int, lambdas: Sequence[Expr | Mapping[str, Expr]], repairs: Mapping[str, str]
) -> list[Statement]:
    """The four printed derivatives of the cdf, and the sixteen equations that are written in them.

    The least squares equations begin at (4.`first`). The derivatives follow them, and then each other
    method has one number for its objective and four for its equations. A derivative with several
    readings is a mapping from their names. An equation takes over the repair of its derivative.
    """
    claims = []
    objectives = _objectives(model)
    for i, (symbol, Lambda) in enumerate(zip(model.params, lambdas, strict=True)):
        source = f"eq4.{first + 4 + i}"
        forms = Lambda if isinstance(Lambda, Mapping) else {source: Lambda}
        slope = differentiate(model.cdf, symbol)
        slopes = [Claim(name, model, slope, form) for name, form in forms.items()]
        title = f"Derivative of the cdf in ${symbol}$"
        claims.append(_either(source, slopes, title, repairs.get(source, ""), []))
        printed = {name: _printed(model.cdf, form) for name, form in forms.items()}
        for place, (offset, method) in enumerate(zip((0, 9, 14, 19), objectives, strict=True)):
            label = f"eq4.{first + offset + i}"
            gradient = differentiate(objectives[method], symbol)
            equations = [Equation(name, model, gradient, printed[name][place], symbol) for name in forms]
            title = f"{method} equation for ${symbol}$"
            repair = repairs.get(label) or repairs.get(source, "")
            claims.append(_either(label, equations, title, repair, [Ocloo.full(source)]))
    return sorted(claims, key=lambda claim: int(claim.id.rpartition(".")[2]))
