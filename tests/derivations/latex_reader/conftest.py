import pytest
import sympy as sp

from lawsmith import Baseline, G, Generator, param, x
from lawsmith.derivations.laws.validation import trusted


@pytest.fixture(scope="session")
def generator():
    a, b = param("a"), param("b")
    return Generator("kw", cdf=1 - (1 - G**a) ** b, params=[a, b])


@pytest.fixture(scope="session")
def model(generator):
    """Its parameters are a, b, lam, d, theta and gamma."""
    lam, d, theta, gamma = map(param, ("lam", "d", "theta", "gamma"))
    survival = sp.exp(-lam * x**d - theta * x**gamma)
    with trusted():
        return generator(Baseline("base", sf=survival, params=[lam, d, theta, gamma]), name="KB")
