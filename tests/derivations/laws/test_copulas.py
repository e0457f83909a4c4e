import pytest
import sympy as sp

import lawsmith
from lawsmith import Claim, InputError, param
from lawsmith.derivations.laws.copulas import clayton

theta = param("theta")


def test_the_density_is_the_mixed_derivative_of_the_cdf():
    joint = clayton([lawsmith.model(name) for name in ("weibull", "lomax", "weibull")], theta)
    assert len({p.name for p in joint.params}) == 7
    point = {s: 0.6 + 0.1 * i for i, s in enumerate((*joint.params, *joint.variables))}
    derivative = sp.diff(joint.cdf, *joint.variables)
    assert float(joint.pdf.xreplace(point)) == pytest.approx(float(derivative.xreplace(point)))


def test_a_joint_law_in_claims():
    joint = clayton([lawsmith.model("exponential")] * 2, theta)
    (first, second), (a, b) = joint.variables, joint.params[1:]
    pooled = (1 - sp.exp(-a * first)) ** -theta + (1 - sp.exp(-b * second)) ** -theta
    right, wrong = (Claim(f"c{k}", joint.margins[0], joint.cdf, (pooled - k) ** (-1 / theta)) for k in (1, 0))
    verdicts = lawsmith.verify([right, wrong], jobs=1)
    assert verdicts[0].holds
    assert verdicts[1].verdict == "refuted"


@pytest.mark.parametrize(
    ("names", "dependence", "cause"),
    [(["weibull"], 1, "at least two"), (["weibull"] * 2, param("t", lower=-1), "must be positive")],
)
def test_bad_copulas_are_refused(names, dependence, cause):
    with pytest.raises(InputError, match=cause):
        clayton([lawsmith.model(name) for name in names], dependence)
