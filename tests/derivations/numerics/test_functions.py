"""Each function is evaluated, printed, read back and generated, or its record says that it is not."""

import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, InputError, param, x
from lawsmith.codegen.modules import loaded, source_of
from lawsmith.codegen.stable import from_sympy
from lawsmith.derivations.latex_reader import Unreadable, read
from lawsmith.derivations.laws.validation import trusted
from lawsmith.derivations.numerics.balls import precise
from lawsmith.derivations.numerics.floats import evaluated
from lawsmith.derivations.numerics.functions import FUNCTIONS, NO_CODE, NOT_READ
from lawsmith.derivations.printing.display import latex

a, z = param("a"), param("z", lower=None)
POINT = {a: sp.Rational(7, 4), z: sp.Rational(3, 8)}
OF_TWO = "atan2 lowergamma uppergamma beta binomial RisingFactorial FallingFactorial erf2 polylog"
OF_TWO += " Max Min Mod KroneckerDelta besselj bessely besseli besselk"
ARGUMENTS = {
    **{getattr(sp, name): (a, z) for name in OF_TWO.split()},
    **dict.fromkeys((sp.acosh, sp.acoth, sp.asec, sp.acsc, sp.zeta, sp.li), (a,)),
    **dict.fromkeys((sp.betainc, sp.betainc_regularized), (a, a + 1, 0, z)),
    **dict.fromkeys((sp.re, sp.im, sp.arg, sp.conjugate), (sp.sqrt(z),)),
    **dict.fromkeys((sp.polygamma, sp.expint), (1, z)),
    sp.lerchphi: (z, 2, a),
    sp.hyper: ((a, 2), (a + 3,), z),
}
each_function = pytest.mark.parametrize("record", FUNCTIONS.values(), ids=lambda f: f.sympy.__name__)


def call_of(record):
    return record.sympy(*ARGUMENTS.get(record.sympy, (z,)))


def by_mpmath(expr):
    expr = expr.replace(sp.erfcinv, lambda p: sp.erfinv(1 - p))
    expr = expr.replace(sp.erf2, lambda low, high: sp.erf(high) - sp.erf(low))
    return float(expr.xreplace(POINT).evalf(30))


@each_function
def test_it_is_evaluated(record):
    call = call_of(record)
    expected = pytest.approx(by_mpmath(call), rel=1e-12)
    assert float(precise(call, POINT)) == expected
    if record.floats:
        assert evaluated(call, {symbol: float(value) for symbol, value in POINT.items()}) == expected
    if record.identity:
        assert by_mpmath(record.identity(*call.args)) == expected
    for undo in filter(None, (record.inverse, record.solved)):
        assert by_mpmath(undo(sp.Float(by_mpmath(call)))) == pytest.approx(float(POINT[z]))


@each_function
def test_it_is_printed_and_read_back(record):
    call = call_of(record)
    try:
        back = read(latex(call), lawsmith.model("exponential"), [a, z])
    except Unreadable:
        back = None
    known = back is not None and back.free_symbols <= POINT.keys()
    same = known and by_mpmath(back) == pytest.approx(by_mpmath(call), rel=1e-12)
    assert same == (NOT_READ not in record.traits)


@each_function
def test_it_is_generated(record):
    call = call_of(record)
    with trusted():
        model = Baseline(
            "shifted", sf=sp.exp(call - x), params=sorted(call.free_symbols, key=str), support=(call, sp.oo)
        )
    if NO_CODE in record.traits:
        with pytest.raises(InputError, match="no numerical rule"):
            source_of(model)
    else:
        values = [float(POINT[symbol]) for symbol in model.params]
        assert loaded(source_of(model)).logsf(9.0, *values) == pytest.approx(by_mpmath(call) - 9, rel=1e-12)


def test_no_function_has_code_without_a_record():
    assert set(from_sympy._RULES) - set(FUNCTIONS) == {sp.Add, sp.Mul, sp.Pow}
