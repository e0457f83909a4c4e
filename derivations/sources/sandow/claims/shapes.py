"""What the text says of the shapes of the three models, beside Figures 4.1 to 4.12 and in chapter 6."""

from collections.abc import Sequence
from typing import Literal

from sympy import And, Limit, S, oo

from lawsmith.derivations.claims import AllOf, AnyReading, Claim, Statement
from lawsmith.derivations.claims.statements import Inequality, Shape
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Param, u, x
from lawsmith.derivations.sources.sandow.models import (
    GIEL,
    LLIEW,
    PROPOSED,
    WIEL,
    alpha,
    beta,
    gamma,
    lam,
    theta,
)
from lawsmith.derivations.sources.writing import PLOTTED, TITLES, plot_reading

Curve = Literal["pdf", "hazard"]

SOONER = "Reaching the limit sooner is read as having smaller quantiles above the median."
WHOLE = "A remark on plots. The curve may show this shape anywhere on its support."
J = "A J is read as an increasing curve, and a reversed J as a decreasing one."
OTHERS = "In the comparison of $alpha$ alone, the other parameters are held equal."


def shape_reading(of: Curve, shapes: Sequence[str]) -> str:
    return plot_reading(shapes, J if of == "pdf" and "decreasing" in shapes else "")


def can_be(id: str, M: Model, of: Curve, *shapes: str) -> Statement:
    title, reading = f"{TITLES[of]} of {M.name}: the shapes that it can take", shape_reading(of, shapes)
    return Shape(f"sandow:{id}", M, of, shapes, where=PLOTTED, topic="shape", title=title, reading=reading)


def always(id: str, M: Model, of: Curve, shapes: str, *conditions: Expr) -> Statement:
    """A fall is judged on the plot. A peak may lie beyond it, and a skew belongs to the whole law."""
    region = f" when {', '.join(f'${each}$' for each in conditions)}" if conditions else ""
    where, reading = (PLOTTED, shape_reading(of, [shapes])) if shapes == "decreasing" else (True, WHOLE)
    return Shape(
        f"sandow:{id}",
        M,
        of,
        shapes.split(" or "),
        always=True,
        where=And(where, *conditions),
        topic="shape",
        title=f"{TITLES[of]} of {M.name} is {shapes}{region}",
        reading=f"{reading} It is taken to hold for all such parameter values, though the author may have"
        " meant only those plotted.",
    )


def small_and_large(M: Model, varied: Sequence[Param]) -> tuple[Expr, Expr, Expr]:
    """The quantile with the `varied` parameters at most 1, the quantile with all above 1, and that region."""
    small = {p: p.renamed(f"{p.name}_0") for p in varied}
    region = And(u > S.Half, *(p <= 1 for p in small.values()), *(p > 1 for p in M.params))
    return M.quantile.xreplace(small), M.quantile, region


def sooner_when_small(M: Model) -> Statement:
    small, large, region = small_and_large(M, M.params)
    return Inequality("sooner with all parameters at most 1", M, small, large, region)


def later_when_small(M: Model, symbol: Param) -> Statement:
    small, large, region = small_and_large(M, [symbol])
    return Inequality(f"later with ${symbol}$ alone at most 1", M, large, small, region)


def pace(id: str, M: Model, curve: str, parts: Sequence[Statement], reading: str) -> Statement:
    title = f"{TITLES[curve]} of {M.name}: how soon it nears its limit"
    return AllOf(f"sandow:{id}", M, parts, topic="shape", title=title, reading=reading)


claims = [
    pace(
        "L1160",
        LLIEW,
        "cdf",
        [
            Inequality(
                "sooner as $theta$ moves above $gamma$",
                LLIEW,
                0,
                differentiate(LLIEW.cdf, theta),
                And(theta > gamma, LLIEW.cdf > S.Half),
            ),
            Inequality("later as $alpha$ grows", LLIEW, differentiate(LLIEW.cdf, alpha), 0),
        ],
        "Read as: above the median the cdf rises with $theta$ when $theta > gamma$, and it falls with"
        " $alpha$.",
    ),
    can_be(
        "L1173.a",
        LLIEW,
        "pdf",
        "right-skewed",
        "left-skewed",
        "increasing",
        "decreasing",
        "unimodal",
        "nearly symmetric",
    ),
    always("L1173.b", LLIEW, "pdf", "decreasing", lam < 1, alpha > gamma),
    always("L1173.c", LLIEW, "pdf", "unimodal", *(p >= 1 for p in LLIEW.params)),
    pace(
        "L1186",
        LLIEW,
        "sf",
        [
            Claim("plateau", LLIEW, Limit(LLIEW.pdf, x, 0, "+"), 0, And(gamma < 1, theta >= 1)),
            Claim(
                "slow decay",
                LLIEW,
                Limit(1 / (x * LLIEW.sf), x, oo),
                0,
                And(alpha <= 1, theta <= 1, gamma <= 1, lam > 1),
            ),
        ],
        "A plateau is read as zero slope at the origin, and slow decay as slower than $1/x$; the sharpness of"
        " the drop is not tested.",
    ),
    can_be("L1199", LLIEW, "hazard", "decreasing", "increasing", "unimodal"),
    pace("L1415", GIEL, "cdf", [sooner_when_small(GIEL)], SOONER),
    always("L1426.a", GIEL, "pdf", "unimodal"),
    always("L1426.b", GIEL, "pdf", "decreasing", alpha > lam),
    always("L1426.c", GIEL, "pdf", "right-skewed", alpha < lam),
    pace("L1439", GIEL, "sf", [sooner_when_small(GIEL)], SOONER),
    can_be("L1452.a", GIEL, "hazard", "decreasing", "increasing", "unimodal"),
    always("L1452.b", GIEL, "hazard", "decreasing", lam <= 1, alpha > 1),
    always("L1452.c", GIEL, "hazard", "increasing or unimodal", lam > 1, alpha <= 1),
    pace(
        "L1605", WIEL, "cdf", [sooner_when_small(WIEL), later_when_small(WIEL, alpha)], f"{SOONER} {OTHERS}"
    ),
    can_be("L1617.a", WIEL, "pdf", "right-skewed", "nearly symmetric", "unimodal"),
    always("L1617.b", WIEL, "pdf", "nearly symmetric", alpha <= 1, gamma <= 1),
    always("L1617.c", WIEL, "pdf", "right-skewed", alpha <= 1, lam > 1, beta > 1, gamma > 1),
    pace("L1630", WIEL, "sf", [later_when_small(WIEL, alpha)], f"{SOONER} {OTHERS}"),
    can_be("L1641.a", WIEL, "hazard", "unimodal", "decreasing"),
    always("L1641.b", WIEL, "hazard", "decreasing", lam < 1),
    always("L1641.c", WIEL, "hazard", "unimodal", *(p >= 1 for p in WIEL.params)),
    AllOf(
        "sandow:L2675",
        WIEL,
        [
            AnyReading(shape, WIEL, [Shape(M.name, M, "hazard", [shape]) for M in reversed(PROPOSED)])
            for shape in ("increasing", "decreasing", "unimodal", "bathtub")
        ],
        topic="shape",
        title="Hazard shapes among the three models",
        reading="The conclusion says this of the distributions, so it is judged over the whole support. Each"
        " shape need be taken by only one of the three models.",
    ),
]
