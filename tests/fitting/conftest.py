import numpy as np
import pytest
import sympy as sp

from lawsmith import Baseline, param, x


@pytest.fixture(scope="session")
def times():
    """Sixty Weibull lifetimes."""
    return 3 * np.random.default_rng(7).weibull(1.7, 60)


@pytest.fixture(scope="session")
def shifted_weibull():
    shape, scale, start = param("shape"), param("scale"), param("start", lower=-sp.oo)
    sf = sp.exp(-(((x - start) / scale) ** shape))
    return Baseline("shifted_weibull", sf=sf, params=[shape, scale, start], support=(start, sp.oo))


@pytest.fixture(scope="session")
def redundant():
    """Only a * lam and b can be estimated."""
    a, b, lam = param("a"), param("b"), param("lam")
    return Baseline("redundant", cdf=(1 - sp.exp(-lam * x) ** a) ** b, params=[a, b, lam])
