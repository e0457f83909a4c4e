"""HMGOM: its functions and shapes, (4.1) to (4.7)."""

from sympy import Rational, exp

from lawsmith.derivations.claims.statements import Inequality
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMGOM as M
from lawsmith.derivations.sources.ocloo.models import alpha, f, g, rho
from lawsmith.derivations.sources.writing import cdf_limits

about = Ocloo(M)


def S(power: Expr) -> Expr:
    """A power of the Gompertz survival function."""
    return exp(-g * power / f * (exp(f * x) - 1))


D = 1 - rho * (1 - S(alpha - 1))
top = g * alpha * (1 - rho) * exp(f * x) * S(alpha) + g * rho * exp(f * x) * S(2 * alpha - 1)

claims = [
    about.quantity("eq4.1", "pdf", top / D**2),
    about.plotted("L926", "pdf", "decreasing", "left-skewed", "right-skewed"),
    about.quantity("eq4.2", "cdf", 1 - S(alpha) / D, repair="The letter $a$ in one exponent is read as $f$."),
    cdf_limits("ocloo:L938", M),
    about.quantity("eq4.3", "sf", S(alpha) / D),
    about.quantity("eq4.4", "hazard", top / (S(alpha) * D)),
    about.plotted("L953", "hazard", "increasing"),
    about.quantile_equation("eq4.7", (1 - u) * D - S(alpha)),
    about.all_of(
        "L1065",
        "shape",
        "Skewness at the ends of $rho$, and the range of the kurtosis",
        [
            Inequality(
                "negative skewness near $rho = 1$", M, M.skewness, 0, rho > Rational(99, 100), somewhere=True
            ),
            Inequality(
                "positive skewness near $rho = 0$", M, 0, M.skewness, rho < Rational(1, 100), somewhere=True
            ),
            *about.kurtosis_either_side(),
        ],
        reading="A remark on the columns of Table 4.1, so each sign need only occur. Near 1 and near 0"
        " are read as $rho > 0.99$ and $rho < 0.01$.",
    ),
    about.identifiable("L1397"),
]
