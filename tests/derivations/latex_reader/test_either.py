"""A scope that does not refuse is offered each reading of a doubtful notation, the likeliest first."""

import pytest
import sympy as sp

from lawsmith import param, x
from lawsmith.derivations.latex_reader import read
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.latex_reader.parser import Parser
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Token, tokenize

r = param("r", integer=True)


class ScriptedScope(Scope):
    """Takes the ways that it is given, then way 0, and records how many there were."""

    def __init__(self, model, script):
        super().__init__(model, [r, x])
        self.script, self.asked = script, []

    def either(self, cause, at, ways=2):
        self.asked.append(ways)
        return self.script[len(self.asked) - 1] if len(self.asked) <= len(self.script) else 0


def parsed(text, scope, parser=Parser):
    return parser(scope).whole(tokenize(text, scope.vocabulary.words), Token("{", 0, len(text), ()))


def every_reading(text, model, script=()):
    scope = ScriptedScope(model, script)
    yield parsed(text, scope)
    for place in range(len(script), len(scope.asked)):
        for way in range(1, scope.asked[place]):
            yield from every_reading(text, model, (*script, *[0] * (place - len(script)), way))


READINGS = {
    "a/bx": [r"\frac{a}{bx}", r"\frac{ax}{b}"],
    "a/b x": [r"\frac{ax}{b}", r"\frac{a}{bx}"],
    "1/2a e^x": [r"\frac{e^x}{2a}", r"\frac{a e^x}{2}", r"\frac{1}{2a e^x}"],
    r"\ln 2x": [r"\ln(2x)", r"x\ln(2)"],
    r"\log x [1+a]": [r"(1+a)\log(x)", r"\log(x(1+a))"],
    r"\log 2/a": [r"\log(2)/a", r"\log(2/a)"],
    r"\exp -ax": ["e^{-ax}", "x e^{-a}"],
    r"\log(1+x)^2": [r"[\log(1+x)]^2", r"\log[(1+x)^2]"],
    r"\log(1+x)^a": [r"\log[(1+x)^a]", r"[\log(1+x)]^a"],
    r"\exp(-ax)^b": ["e^{-(ax)^b}", "(e^{-ax})^b", "e^{(-ax)^b}"],
    r"\frac{a}{b}^2": ["(a/b)^2", "a^2/b", "a/b^2"],
    r"\frac{a}{r}!": [r"\frac{a}{r!}", "(a/r)!"],
    "{a+b}x": ["(a+b)x", "a+bx"],
    "x{-a+b}": ["x(b-a)", "x-a+b"],
    "{ab}^2": ["(ab)^2", "ab^2"],
    "ax2": ["2ax", "ax^2"],
    r"2\frac{1}{2}": ["1", "5/2"],
    "1e-3": ["0.001", "e - 3"],
    "(a)_r": [r"a^{\overline{r}}", r"a^{\underline{r}}"],
    "a^{(r)}": ["a^r", r"a^{\overline{r}}", r"a^{\underline{r}}"],
    r"\Gamma^{-1}(a)": [r"1/\Gamma(a)"],
    r"\frac{\partial}{\partial a} a^2 e^a": ["a^2 e^a + 2a e^a", "2a e^a"],
    r"\lim_{x \to 0} x + a": [r"\lim_{x \to 0} (x + a)", r"a + \lim_{x \to 0} x"],
    r"\sum_{i=1}^n \log(x)": [r"\sum_{i=1}^n \log(x_i)", r"n \log(x)"],
    r"\sum_{i=1}^n x x_i": [r"\sum_{i=1}^n x_i^2"],
    r"(a \\ r)": ["ar", r"\binom{a}{r}"],
    r"a - \\ - b": ["a - b", "a + b"],
}


@pytest.mark.parametrize("text", READINGS)
def test_each_reading_is_offered_where_the_plain_reader_refuses(model, text):
    assert list(every_reading(text, model)) == [read(each, model, [r, x]) for each in READINGS[text]]
    with pytest.raises(Ambiguous):
        read(text, model, [r, x])


def test_a_sum_runs_on_to_the_last_term_that_uses_its_index(model):
    text = r"\sum_{i=1}^n x_i - \log x_i + a + \sum_{i=1}^n x_i^2"
    meant = r"\sum_{i=1}^n (x_i - \log x_i) + a + \sum_{i=1}^n x_i^2"
    assert next(every_reading(text, model)) == read(meant, model)


def test_an_index_hides_a_parameter(model):
    (found,) = every_reading(r"a \sum_{a=1}^3 a", model)
    assert found.doit() == 6 * model["a"]


def test_a_subclass_may_name_things_and_size_the_sample(model):
    size = sp.Symbol("M")

    class NamingParser(Parser):
        def named(self, cursor):
            return size if cursor.skip("M") else super().named(cursor)

    class SizedScope(Scope):
        def is_sample_size(self, expr):
            return expr == size

    found = parsed(r"\sum_{i=1}^M x_i", SizedScope(model, []), NamingParser)
    assert found == read(r"\sum_{i=1}^n x_i", model)
