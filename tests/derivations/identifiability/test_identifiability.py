import pytest
import sympy as sp

import lawsmith
from lawsmith.common.messages import Math, Symbol, pieces
from lawsmith.derivations import catalogue
from lawsmith.derivations.identifiability import identify

#: A power of the baseline's survival function stays in its family, so the mixture's components can swap.
SWAPPING = {"HMGOM", "HMBRXII", "LHMBRXII"}


@pytest.mark.parametrize("name", catalogue.proposed())
def test_the_proposed_models(name):
    M = lawsmith.model(name)
    found = identify(M, special_values=False)
    # LLIEW holds theta and gamma only in (H**(1/gamma) / alpha)**theta.
    assert found.rank == len(M.params) - (name == "LLIEW")
    assert found.identifiable == (name not in SWAPPING and name != "LLIEW")
    assert bool(found.symmetries) == (name in SWAPPING)


@pytest.mark.parametrize(
    ("name", "combination"),
    [("exponentiated_generalised(exponential)", "a*rate"), ("lehmann_ii(weibull)", "a/scale**shape")],
)
def test_a_redundant_combination_is_named(name, combination):
    found = identify(lawsmith.model(name), special_values=False)
    assert (found.identifiable, found.rank) == (False, 2)
    assert [str(form) for form in found.combinations] == [combination]


def test_a_symmetry_leaves_the_cdf_unchanged():
    M = lawsmith.model("harmonic_mixture(weibull)")
    (symmetry,) = identify(M, special_values=False).symmetries
    point = dict(
        zip([*M.params, lawsmith.x], map(sp.Rational, ["0.4", "0.3", "1.7", "2.2", "1.9"]), strict=True)
    )
    assert abs((M.cdf.xreplace(symmetry) - M.cdf).xreplace(point).evalf(40, chop=True)) < 1e-30


def test_rank_is_lost_where_the_mixture_has_equal_components():
    M = lawsmith.model("HMFR")
    (special,) = identify(M).singularities
    assert (special.condition, special.rank, special.involved) == (sp.Eq(M["alpha"], 1), 3, (M["rho"],))


def test_a_reason_keeps_its_symbols_and_formulas():
    reason = identify(lawsmith.model("exponentiated(inverse_weibull)"), special_values=False).reason
    assert reason == "rank 2 of 3: a, rate act only through a*rate"
    typed = [piece for piece in pieces(reason) if isinstance(piece, Symbol | Math)]
    assert typed == [Symbol("a"), Symbol("rate"), Math("a*rate", r"a \lambda")]
