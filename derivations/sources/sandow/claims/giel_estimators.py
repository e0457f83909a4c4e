"""Sections 4.6.1.3 to 4.6.1.5: least-squares, percentile and Cramér-von Mises estimators of GIEL."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.sandow.claims.notation import BRACKET, CVM, OLS, SLANTED, WLS, Sandow, u_i
from lawsmith.derivations.sources.sandow.models import GIEL, alpha, lam

the = Sandow(GIEL)

e = exp(lam / x)
F = exp(-((e - 1) ** (1 / alpha)))
PSI = [
    ("eq4.83", lam, -e * (e - 1) ** (1 / alpha - 1) / (alpha * x**2) * F),
    ("eq4.84", alpha, -((e - 1) ** (1 / alpha)) * log(e - 1) * F),
]
B = 1 - alpha * log(u_i)

claims = [
    the.objective("eq4.80", OLS, F),
    *the.equations(81, OLS, F, PSI, repairs=[SLANTED] * 2),
    *(the.psi(id, symbol, printed) for id, symbol, printed in PSI),
    the.objective("eq4.85", WLS, F, repair=BRACKET),
    *the.equations(86, WLS, F, PSI, repairs=[BRACKET] * 2),
    the.percentile_objective("eq4.88", lam / log(B), uses="eq4.73"),
    the.percentile_gradient("eq4.89", lam, -2 * n / lam, uses="eq4.88"),
    the.percentile_gradient("eq4.90", alpha, 2 * total(-log(u_i) / (log(B) * B)), uses="eq4.88"),
    the.objective("eq4.91", CVM, F),
    *the.equations(92, CVM, F, PSI, repairs=[BRACKET] * 2),
]
