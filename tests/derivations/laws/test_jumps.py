"""A cdf with a jump is refused, and one with a kink or a steep rise is not."""

import pytest
import sympy as sp

from lawsmith import Baseline, InputError, param, x

p = param("p", 0, 1)


@pytest.mark.parametrize(
    "sf",
    [
        p ** sp.floor(x),
        p ** (sp.floor(x) + 1),
        sp.Piecewise((sp.exp(-x), x < 2), (p * sp.exp(-x), True)),
    ],
)
def test_a_jump_is_refused(sf):
    with pytest.raises(InputError, match=r"jumps by|tends to"):
        Baseline("steps", sf=sf, params=[p])


@pytest.mark.parametrize(
    "sf",
    [
        p ** sp.floor(x) * (1 - (1 - p) * (x - sp.floor(x))),
        sp.Piecewise((sp.exp(-x), x < 2), (sp.exp(-2 - (x - 2) ** (p / 10)), True)),
    ],
)
def test_a_continuous_cdf_is_accepted(sf):
    assert Baseline("pieces", sf=sf, params=[p]).params == (p,)
