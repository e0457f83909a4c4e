"""Generated log values where doubles underflow or cancel, against mpmath on textbook formulas."""

import mpmath as mp
import pytest
import sympy as sp

from lawsmith import discretise, model, x
from lawsmith.codegen.modules import module_for

FAR = 921


def survival(t):
    return mp.erfc(t / mp.sqrt(2)) / 2


#: The law, its parameters, the places, and its density and survival function.
CASES = {
    "an exponential truncated at sf = 1e-400": (
        lambda: model("exponential").truncate(FAR), [1], [FAR + 1e-9, FAR + 1, 5000],
        lambda t: mp.exp(FAR - t), lambda t: mp.exp(FAR - t),
    ),
    "a normal truncated at sf = 1e-400": (
        lambda: model("normal").truncate(43), [0, 1], [43 + 1e-9, 43.02, 60],
        lambda t: mp.npdf(t) / survival(43), lambda t: survival(t) / survival(43),
    ),
    "a far window": (
        lambda: model("weibull").truncate(31, 32), [2, 1], [31 + 1e-9, 31.5, 32 - 1e-9],
        lambda t: 2 * t * mp.exp(-(t**2)) / (mp.exp(-961) - mp.exp(-1024)),
        lambda t: (mp.exp(-(t**2)) - mp.exp(-1024)) / (mp.exp(-961) - mp.exp(-1024)),
    ),
    "a discretised rate of 1e-9": (
        lambda: discretise(model("exponential")), [1e-9], [0, 5, 1e9, 1e13],
        lambda k: mp.exp(-k * mp.mpf(1e-9)) * -mp.expm1(-1e-9), lambda k: mp.exp(-(k + 1) * mp.mpf(1e-9)),
    ),
    "a Poisson mean of 1e-9": (
        lambda: model("poisson"), [1e-9], [0, 1, 60],
        lambda k: mp.mpf(1e-9) ** k * mp.exp(-1e-9) / mp.factorial(k),
        lambda k: mp.gammainc(k + 1, 0, 1e-9, regularized=True),
    ),
    "a zero-truncated mean of 1e-9": (
        lambda: model("zero_truncated(poisson)"), [1e-9], [1, 2, 60],
        lambda k: mp.mpf(1e-9) ** k / mp.expm1(1e-9) / mp.factorial(k),
        lambda k: mp.gammainc(k + 1, 0, 1e-9, regularized=True) / -mp.expm1(-1e-9),
    ),
    "a mass written as a difference": (
        lambda: model("discrete_weibull"), [0.5, 0.125], [0, 1e6, 1e15],
        lambda k: 2 ** -(k**0.125) - 2 ** -((k + 1) ** 0.125), lambda k: 2 ** -((k + 1) ** 0.125),
    ),
    "an inverse near 0": (
        lambda: model("inverse(weibull)"), [2, 1], [1e-30, 0.03, 1e30],
        lambda t: 2 * t**-3 * mp.exp(-(t**-2)), lambda t: -mp.expm1(-(t**-2)),
    ),
    "exp(-X) near both ends": (
        lambda: model("weibull").transform(sp.exp(-x)), [2, 1], [1e-300, 1e-5, 1 - 1e-12],
        lambda t: -2 * mp.log(t) * mp.exp(-(mp.log(t) ** 2)) / t, lambda t: -mp.expm1(-(mp.log(t) ** 2)),
    ),
    "a mixture": (
        lambda: model("mixture(weibull, exponential)"), [0.25, 2, 1, 1], [1e-200, 3000],
        lambda t: t * mp.exp(-(t**2)) / 2 + 0.75 * mp.exp(-t),
        lambda t: mp.exp(-(t**2)) / 4 + 0.75 * mp.exp(-t),
    ),
    "a shape near 0": (
        lambda: model("generalised_pareto"), [1e-14, 1], [1e-200, 1, 3000],
        lambda t: (1 + t * mp.mpf(1e-14)) ** (-1 - 1 / mp.mpf(1e-14)),
        lambda t: (1 + t * mp.mpf(1e-14)) ** (-1 / mp.mpf(1e-14)),
    ),
    "a shape of 0": (
        lambda: model("gev"), [0, 1, 0], [-6, 0.5, 3000],
        lambda t: mp.exp(-t - mp.exp(-t)), lambda t: -mp.expm1(-mp.exp(-t)),
    ),
    "a generalised gamma near the lognormal": (
        lambda: model("generalised_gamma"), [0, 1, 1e-16], [1e-9, 0.5, 1e9],
        lambda t: mp.npdf(mp.log(t)) / t, lambda t: survival(mp.log(t)),
    ),
    "a generalised gamma of small shape": (
        lambda: model("generalised_gamma"), [0, 1, 1 / 16], [1e-30, 0.5, 1e9],
        lambda t: (z := 256 * t ** mp.mpf(1 / 16)) ** 256 * mp.exp(-z) / mp.gamma(256) / 16 / t,
        lambda t: mp.gammainc(256, 256 * t ** mp.mpf(1 / 16), regularized=True),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_log_values_are_right_to_twelve_digits(name):
    build, params, places, density, sf = CASES[name]
    law = module_for(build())
    with mp.workdps(500):
        for place in places:
            t = mp.mpf(place)
            true = {"logpdf": mp.log(density(t)), "logsf": mp.log(sf(t))}
            if sf(t) < 1:
                true["logcdf"] = mp.log1p(-sf(t))
            for function, value in true.items():
                floor = 1e-12 if function == "logpdf" else 1e-300
                found = getattr(law, function)(place, *params)
                assert found == pytest.approx(float(value), rel=1e-12, abs=floor), (function, place)
