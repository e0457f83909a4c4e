"""Tables and data in a manuscript, from blocks to verdicts. Expected values come from scipy."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Compound
from lawsmith.derivations.claims.printed import Dataset, FitTable, Summary
from lawsmith.derivations.laws.symbols import G, param, x
from lawsmith.derivations.manuscript.blocks import (
    Break,
    Heading,
    Listing,
    Manuscript,
    Maths,
    Position,
    PrintedTable,
    Prose,
    TableRow,
)
from lawsmith.derivations.manuscript.numbers import number_claims
from lawsmith.derivations.manuscript.records import NO_LAW, FoundLaw
from lawsmith.verification.running.cache import key_of
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge

AT, POSITIVE = Position("paper.tex", 1), (sp.S.Zero, sp.oo)
alpha, beta, theta = param("alpha"), param("beta"), param("theta")
WEIBULL = FoundLaw(
    "W", AT, (alpha, beta), POSITIVE, "sf", sp.exp(-((x / beta) ** alpha)), aliases=("Weibull",)
)
EXPONENTIAL = FoundLaw(
    "sub", AT, (beta,), POSITIVE, inner=WEIBULL, fixed={alpha: 1}, aliases=("exponential",)
)
FAMILY = FoundLaw("family", AT, (theta,), None, "cdf", G**theta, aliases=("Exp-G",))
COMPOSED = FoundLaw("composed", AT, (theta, alpha, beta), POSITIVE, outer=FAMILY, inner=WEIBULL)
LAWS = [WEIBULL, EXPONENTIAL, FAMILY, COMPOSED]

TIMES = np.round(stats.weibull_min(1.7, scale=3).rvs(30, random_state=1), 2)
OTHERS = np.round(stats.weibull_min(3, scale=40).rvs(24, random_state=2), 1)


def listed(values, between=", "):
    return between.join(f"{value:g}" for value in values)


DATA = f"The failure times of 30 pumps are the data: {listed(TIMES)}."


def pieces(text):
    parts = enumerate(text.split("$"))
    return tuple(Maths(part, AT, 1, False) if i % 2 else Prose(part, AT) for i, part in parts if part)


def table(text, caption="", number="3"):
    """Its rows stand on lines 101, 102 and so on."""
    lines = enumerate(text.strip("\n").splitlines(), 101)
    rows = [
        TableRow(tuple(pieces(cell.strip()) for cell in line.split("&")), Position("paper.tex", place))
        for place, line in lines
    ]
    return PrintedTable(tuple(rows), AT, caption, number)


def read(*parts, laws=LAWS, main=WEIBULL):
    blocks = [block for part in parts for block in (pieces(part) if isinstance(part, str) else [part])]
    return number_claims(Manuscript(Path("paper.tex"), "paper.tex", tuple(blocks)), laws, main)


def verdicts(claims):
    return [judge(placed.claim, Settings()).verdict for placed in claims]


def assert_all_hold(claims, count):
    assert [placed.claim.doubt for placed in claims] == [""] * count
    assert verdicts(claims) == ["confirmed"] * count


def leaves(claim):
    return [leaf for part in claim.parts for leaf in leaves(part)] if isinstance(claim, Compound) else [claim]


# Data


def described(values, caption="Descriptive statistics", number="1"):
    rows = f"Min & Mean & Max\n{min(values):g} & {np.mean(values):.3f} & {max(values):g}"
    return table(rows, caption, number)


def in_rows(values, width):
    return [listed(values[i : i + width], " & ") for i in range(0, len(values), width)]


@pytest.mark.parametrize(
    "parts",
    [
        [DATA],
        [f"The data are {listed(TIMES[:-1])} and {TIMES[-1]}. In 1987 they were used."],
        [f"Data (Smith, 1987): {listed(TIMES, ',')}"],
        [f"The data: {listed(TIMES[:12])},", Break(AT), listed(TIMES[12:], " ")],
        ["The data are " + ", ".join(f"${value:g}$" for value in TIMES)],
        ["Os dados são " + listed(TIMES, "; ").replace(".", ",") + "."],
        ["Les données : $" + listed(TIMES, r"\quad ").replace(".", "{,}") + "$"],
        [
            "The data",
            Maths(r"\begin{array}{cc}" + r"\\".join(in_rows(TIMES, 7)) + r"\end{array}", AT, 1, True),
        ],
        [table("\n".join(in_rows(TIMES, 7)), "Failure times")],
        [table("\n".join(in_rows(TIMES, 7)).replace(".", ","), "Tempos")],
        [Listing(f"n <- c(5, 10, 20, 30, 50, 80, 100, 200)\nx <- c( # hours\n{listed(TIMES)})\n", AT)],
        [DATA, Listing(f"x = c({listed(sorted(TIMES))})", AT)],
    ],
)
def test_a_sample_is_found(parts):
    (placed,) = read(*parts, described(TIMES))
    assert placed.claim.data.values == tuple(TIMES)
    assert placed.claim.doubt == ""


@pytest.mark.parametrize(
    "part",
    [
        DATA.replace("30 pumps", "31 pumps"),
        f"The data are {listed(TIMES[:5])}+, {listed(TIMES[5:])}.",
        f"The data are {listed(TIMES[:5])}, ..., {listed(TIMES[5:])}.",
        f"The data are {listed(TIMES[:5])}. {listed(TIMES[5:])}.",
        Listing(f"x <- c({listed(TIMES)}) / 10", AT),
        Listing(f"x <- c({listed(TIMES)})\nseen <- c({listed([0, 1, 1] * 10)})", AT),
    ],
)
def test_a_sample_that_may_be_misread_gives_a_doubt(part):
    (placed,) = read(part, described(TIMES))
    assert placed.claim.doubt


@pytest.mark.parametrize(
    "text",
    [
        "We drew samples with $n = 10, 20, 30, 50, 80, 100, 200, 500$.",
        "Such data are in [1, 2, 5, 7, 8, 11, 13, 20, 21].",
        r"For these data the inverse is $\begin{pmatrix} 1&2&3\\2&5&7\\3&7&9 \end{pmatrix}$",
    ],
)
def test_other_runs_are_no_samples(text):
    assert read(text, described(TIMES)) == []


@pytest.mark.parametrize(
    "text",
    [
        "Claims & 0 & 1 & 2 & 4 & Total\nFrequency & 9 & 5 & 3 & 1 & 18",
        "$x$ & Observed & Expected\n0 & 9 & 8.7\n1 & 5 & 5.2\n2 & 3 & 2.5\n4 & 1 & 0.9\nTotal & 18 & 18",
    ],
)
def test_a_frequency_table_is_a_sample(text):
    values = [0] * 9 + [1] * 5 + [2] * 3 + [4]
    claims = read(table(text), described(values))
    assert claims[0].claim.data.values == tuple(values)
    assert_all_hold(claims, 1)


def test_values_take_the_place_of_a_file():
    data = Dataset("times", values=[1, 2, 6])
    assert judge(Summary("s", NO_LAW.subject, data, {"mean": "3.00"}), Settings()).verdict == "confirmed"
    assert key_of(data) not in (None, key_of(replace(data, values=(1.0, 2.0, 7.0))))
    with pytest.raises(InputError, match="must be numbers"):
        Dataset("times", values=["a"])


# Descriptive statistics


@pytest.mark.parametrize(
    "heads",
    [
        "Minimum|1st Qu.|Median|Mean|Std. Dev.|CV (%)|Skewness|Excess kurtosis",
        "Mínimo|$Q_1$|Mediana|Média|Desvio padrão|Coef. de variação|Assimetria|Curtose",
        "Mín.|Primer cuartil|Mediana|Media|Desviación típica|C.V.|Asimetría|Curtosis",
        r"Min|1er quartile|Médiane|$\bar{x}$|Écart-type|CV|Asymétrie|Aplatissement",
    ],
)
def test_descriptive_statistics_by_rows_and_by_columns(heads):
    sd = TIMES.std(ddof=1)
    true = [TIMES.min(), *np.quantile(TIMES, [0.25, 0.5]), TIMES.mean(), sd, 100 * sd / TIMES.mean()]
    texts = [f"{value:.3f}" for value in (*true, stats.skew(TIMES), stats.kurtosis(TIMES))]
    claims = read(DATA, table("\n".join(map(" & ".join, zip(heads.split("|"), texts, strict=True)))))
    assert_all_hold(claims, 8)
    assert [placed.at.line for placed in claims] == list(range(101, 109))
    assert (claims[1].claim.id, claims[1].number) == ("table3.row2", "Table 3")
    claims = read(DATA, table(heads.replace("|", "&") + "\n" + "&".join(texts)))
    assert_all_hold(claims, 1)
    assert len(claims[0].claim.statistics) == 8


def test_each_column_gets_the_sample_that_it_agrees_with():
    rows = [f"{f.__name__} & {f(OTHERS):.2f} & {f(TIMES):.2f}" for f in (np.min, np.max, np.mean)]
    rows.append(f"Variance & {OTHERS.var():.2f} & {TIMES.var() + 1:.2f}")
    claims = read(DATA, f"Other data: {listed(OTHERS)}.", table("\n".join(rows)))
    assert verdicts(claims) == ["confirmed"] * 3 + ["refuted"]


def test_statistics_of_other_data_are_not_refuted():
    assert verdicts(read(DATA, described(OTHERS))) == ["undecided"]


# Values of a law


def law(a, b):
    return stats.weibull_min(a, scale=b)


def mean(a, b):
    return f"{law(a, b).mean():.4f}"


def var(a, b):
    return f"{law(a, b).var():.4f}"


def q(p, a, b):
    return f"{law(a, b).ppf(p):.4f}"


LAYOUTS = {
    "carried down": (
        rf"""
$\alpha$ & $\beta$ & Mean & Var$(X)$
2 & 1 & {mean(2, 1)} & {var(2, 1)}
  & 1.5 & {mean(2, 1.5)} & {var(2, 1.5)}""",
        "",
    ),
    "row labels": (
        rf"""
Parameters & $E(X)$ & $\sigma^2$
$\alpha=2, \beta=1$ & {mean(2, 1)} & {var(2, 1)}
$\alpha=\beta=3$ & {mean(3, 3)} & {var(3, 3)}""",
        "",
    ),
    "tuples": (
        rf"""
$p$ & (1, 2) & (0.5, 3)
0.1 & {q(0.1, 2, 1)} & {q(0.1, 3, 0.5)}
0.9 & {q(0.9, 2, 1)} & {q(0.9, 3, 0.5)}""",
        r"Quantiles for some $(\beta, \alpha)$",
    ),
    "two rows of headings": (
        rf"""
 & $\alpha=2$ & & $\alpha=3$
 & $\beta=1$ & $\beta=2$ & $\beta=1$
$\mu_1^{{\prime}}$ & {mean(2, 1)} & {mean(2, 2)} & {mean(3, 1)}
$\mu'_3$ & {law(2, 1).moment(3):.3f} & {law(2, 2).moment(3) / 10:.3f}$\times 10^{{1}}$ & 1.000""",
        "",
    ),
    "rows of values": (
        rf"""
$\alpha$ & 2 & 3
$\beta$ & 1 & 1/2
Median & {q(0.5, 2, 1)} & {q(0.5, 3, 0.5)}
$Q(0.25)$ & {q(0.25, 2, 1)} & {q(0.25, 3, 0.5)}""",
        "",
    ),
    "one quantity": (
        rf"""
 & $\beta$ &
$\alpha$ & 1 & 2
2 & {var(2, 1)} & {var(2, 2)}
3 & {var(3, 1)} & {var(3, 2)}""",
        "Variance of the Weibull distribution",
    ),
    "a corner": (
        rf"""
$\alpha \backslash \beta$ & 1 & 2
2 & {mean(2, 1)} & {mean(2, 2)}
3 & {mean(3, 1)} & {mean(3, 2)}""",
        "Means",
    ),
    "commas and the caption": (
        rf"""
$\alpha$ & Média & Variância
1,5 & {mean(1.5, 2.5)} & {var(1.5, 2.5)}
2 & {mean(2, 2.5)} & {var(2, 2.5)}""".replace(".", ","),
        r"Momentos para $\beta = 2{,}5$",
    ),
    "sections": (
        rf"""
$\alpha$ & Mean
$\beta = 1$ &
2 & {mean(2, 1)}
$\beta = 2$ &
2 & {mean(2, 2)}""",
        "",
    ),
    "named sets": (
        rf"""
$r$ & I & II
1 & {mean(2, 1)} & {mean(3, 2)}
2 & {law(2, 1).moment(2):.4f} & {law(3, 2).moment(2):.4f}""",
        r"Moments for I: $\alpha=2$, $\beta=1$; II: $\alpha=3$, $\beta=2$",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_values(layout):
    claims = read(table(*LAYOUTS[layout]))
    assert_all_hold(claims, 2)
    assert all(placed.law is WEIBULL and placed.calls for placed in claims)


def test_a_heading_has_each_of_its_usual_meanings():
    W = law(1.5, 2)
    skew, excess = W.stats("sk")
    rows = [
        (skew, excess + 3, W.moment(2), W.std() / W.mean(), W.entropy()),
        (skew**2, excess, W.var(), 100 * W.std() / W.mean(), W.entropy() / np.log(2)),
        (skew, excess + 1, W.var(), W.std() / W.mean(), W.entropy()),
    ]
    body = "\n".join("1.5 & 2 & " + " & ".join(f"{value:.3f}" for value in row) for row in rows)
    claims = read(table(r"$\alpha$ & $\beta$ & Skewness & Kurtosis & $\mu_2$ & CV & Entropy" + "\n" + body))
    assert verdicts(claims) == ["confirmed", "confirmed", "refuted"]


def test_the_letters_choose_the_law():
    true = stats.exponweib(3, 2, scale=1.5).mean()
    claims = read(
        table(rf"$\theta$ & $\alpha$ & $\beta$ & Mean" f"\n3 & 2 & 1.5 & {true:.5f}", "The Exp-W law")
    )
    assert_all_hold(claims, 1)
    assert claims[0].law is COMPOSED


@pytest.mark.parametrize(
    ("text", "caption"),
    [
        (" & (2, 1)\nMean & 9.99", ""),
        ("$\\alpha$ & $\\beta$ & Mean\n & 1 & 9.99\n2 & 2 & 9.99", ""),
        ("$\\alpha$ & $\\beta$ & Mean\n2 & 1 & 9.99", "Means of record values"),
        ("$\\alpha$ & $\\beta$ & Mean\n2 & 1 & 9.99", "Means of the XYZ distribution"),
        ("Method & $\\alpha$ & $\\beta$ & Mean\nSeries & 2 & 1 & 9.99", ""),
        ("$\\alpha$ & Mean\n2 & 9.99", ""),
    ],
)
def test_a_guess_about_values_never_refutes(text, caption):
    assert verdicts(read(r"Take $\beta = 1$.", table(text, caption)))[-1] == "undecided"


@pytest.mark.parametrize(
    ("heads", "caption"),
    [("Mean & Bias", ""), ("Mean & SD", "Simulation results"), ("$n$ & Mean", ""), ("Mode & Other", "Means")],
)
def test_monte_carlo_tables_and_unknown_headings_are_left(heads, caption):
    assert read(DATA, table(rf"$\alpha$ & $\beta$ & {heads}" "\n2 & 1 & 20 & 0.5", caption)) == []


# Fits


def fitted(values):
    def minus(point):
        return -law(*point).logpdf(values).sum()

    start = stats.weibull_min.fit(values, floc=0)[::2]
    point = optimize.minimize(minus, start, method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12}).x
    steps, n, loglik = 1e-4 * np.eye(2), len(values), -minus(point)
    hessian = [
        [sum(s * t * minus(point + s * d + t * e) for s in (1, -1) for t in (1, -1)) / 4e-8 for d in steps]
        for e in steps
    ]
    errors, ks = np.sqrt(np.diag(np.linalg.inv(hessian))), stats.kstest(values, law(*point).cdf)
    found = {"a": point[0], "b": point[1], "sa": errors[0], "sb": errors[1], "l": loglik, "minus": -loglik}
    found |= {"twice": -2 * loglik, "aic": 4 - 2 * loglik, "bic": 2 * np.log(n) - 2 * loglik}
    found |= {"aicc": 4 - 2 * loglik + 12 / (n - 3), "ks": ks.statistic, "p": ks.pvalue}
    found["w"] = stats.cramervonmises(values, law(*point).cdf).statistic
    return {key: f"{value:.4f}" for key, value in found.items()}


FIT = fitted(TIMES)
ROW = r"""
Model & $\hat\alpha$ & $\hat\beta$ & $-2\log L$ & CAIC & K-S & $p$-value & $W$
Weibull & {a} ({sa}) & {b} ({sb}) & {twice} & {aicc} & {ks} & {p} & {w}
Gamma & 1.1 (0.1) & 2.2 (0.2) & 999.1 & 999.2 & 0.5 & 0.1 & 0.3"""
FITS = {
    "one row": ROW,
    "errors below": r"""
 & Estimates & & Criteria &
Distribution & $\beta$ & $\alpha$ & $-\ell$ & BIC
W$(\alpha,\beta)$ & {b} & {a} & {minus} & {bic}
 & ({sb}) & ({sa}) & &""",
    "letters in cells": r"""
Model & MLEs (SE) & $\ell(\hat\theta)$ & KS ($p$-value)
WD & $\hat\alpha = {a}$ ({sa}) & {l} & {ks} ({p})
 & $\hat\beta = {b}$ ({sb}) & &""",
    "a row for each parameter": r"""
Modelo & Parâmetro & Estimativa & Erro padrão & $z$ & Log-verossimilhança
Weibull & $\alpha$ & {a} & {sa} & 7.1 & {l}
 & $\beta$ & {b} & {sb} & 8.2 &""",
    "models in columns": r"""
 & Gamma & Weibull
$\hat\alpha$ & 1.1 & {a}
 & (0.1) & ({sa})
$\hat\beta$ & 2.2 & {b}
SE & 0.2 & {sb}
log-likelihood & -99.1 & {l}
AIC & 202.2 & {aic}""",
    "letters after the name": r"""
Model & Estimates & & $\log L$ & AIC
Weibull$(\alpha, \beta)$ & {a} & {b} & {minus} & {aic}
 & ({sa}) & ({sb}) & &""",
}


@pytest.mark.parametrize("layout", FITS)
def test_layouts_of_fits(layout):
    claims = read(DATA, table(FITS[layout].format(**FIT)))
    assert_all_hold(claims, 1)
    assert {"maximum", "errors", "loglik"} <= set(leaves(claims[0].claim)[0].checks)
    assert leaves(claims[0].claim)[0].rows[0].errors.keys() == {"alpha", "beta"}


@pytest.mark.parametrize("key", ["a", "sb", "twice", "aicc", "ks", "w"])
def test_a_wrong_number_of_a_fit_is_refuted(key):
    wrong = FIT | {key: f"{1.3 * float(FIT[key]):.4f}"}
    assert verdicts(read(DATA, table(ROW.format(**wrong)))) == ["refuted"]


def test_an_error_may_have_a_power_of_ten():
    (placed,) = read(DATA, table(ROW.format(**FIT | {"sa": r"$2.5 \times 10^{-1}$", "sb": "3.1E-02"})))
    assert leaves(placed.claim)[0].rows[0].errors == {"alpha": "2.5e-1", "beta": "3.1e-02"}


def test_estimates_and_criteria_in_two_tables():
    scale = TIMES.mean()
    loglik = stats.expon(scale=scale).logpdf(TIMES).sum()
    estimates = f"Model & $\\alpha$ & $\\beta$\nW & {FIT['a']} & {FIT['b']}\nExponential & -- & {scale:.3f}"
    criteria = f"Model & LL & AIC\nW & {FIT['l']} & {FIT['aic']}\nExponential & {loglik - 1:.3f} & 99.9"
    claims = read(DATA, table(estimates, "Estimates"), table(criteria, number="4"))
    assert [placed.claim.id for placed in claims] == [
        "table3.row2",
        "table3.row3",
        "table4.row2",
        "table4.row3",
    ]
    assert verdicts(claims) == ["confirmed"] * 3 + ["refuted"]
    assert list(claims[2].claim.checks) == ["loglik", "criteria"]


def test_without_data_the_aic_is_still_checked():
    claims = read(
        table("Model & $-\\ell$ & AIC & BIC\nWeibull & 50.25 & 104.5 & 1\nExponential & 60.25 & 124.5 & 1")
    )
    assert verdicts(claims) == ["confirmed", "refuted"]


def test_a_composed_law_is_known_by_its_abbreviation_and_no_other_is_made():
    heads = r"Model & $\hat\theta$ & $\hat\alpha$ & $\hat\beta$"
    laws = [replace(each) for each in LAWS]
    text = heads + "\n$\\beta$-W & 1 & 2 & 3\nExp-W$(\\theta,\\alpha,\\beta)$ & 1 & 2 & 3"
    (placed,) = read(DATA, table(text), laws=laws, main=laws[3])
    assert (placed.law, placed.at.line, placed.claim.doubt) == (laws[3], 103, "")
    assert isinstance(placed.claim, FitTable)
    assert "subject" not in vars(laws[1])


def test_the_caption_names_the_data():
    other = f"The second data set has the strengths of fibres: {listed(OTHERS)}."
    first = table(ROW.format(**FIT), "Fits to the pump data")
    second = table(ROW.format(**fitted(OTHERS)), "Fits to data set 2", "4")
    assert_all_hold(read(DATA, other, first, second), 2)


@pytest.mark.parametrize(
    ("between", "caption"),
    [
        (["The second data set is in a package."], ""),
        ([Heading("Wind speeds", 2, AT)], ""),
        ([], "Estimates for the rainfall data"),
        ([], "Least squares estimates"),
        (["The last three are censored."], ""),
        (["We divided each value by 10."], ""),
        ([described(OTHERS)], ""),
        ([table(ROW.format(**FIT), number="2")], ""),
        ([f"More data: {listed(OTHERS + 1)}."], ""),
    ],
)
def test_a_fit_that_may_be_of_other_data_is_not_refuted(between, caption):
    claims = read(DATA, *between, table(ROW.format(**fitted(OTHERS)), caption))
    assert verdicts(claims[-1:]) == ["undecided"]


def test_a_law_that_the_text_does_not_define_gives_a_doubt():
    usual = replace(WEIBULL, printed=False)
    assert read(DATA, table(ROW.format(**FIT)), laws=[usual], main=usual)[0].claim.doubt


def test_a_formula_that_is_no_law_gets_no_claim():
    broken = replace(WEIBULL, formula=alpha * beta)
    assert read(DATA, table(ROW.format(**FIT)), table(*LAYOUTS["sections"]), laws=[broken], main=broken) == []


# Odd input


def test_odd_tables_never_raise():
    chance = random.Random(0)
    texts = [text for text, _ in LAYOUTS.values()] + [text.format(**FIT) for text in FITS.values()]
    texts += ["x & 0 & 1 & 2\nObserved & 9 & 5 & 3", "n & Min & Mean & CV\n30 & 1 & 2 & 3"]
    cells = [cell for text in texts for line in text.splitlines() for cell in line.split("&")]
    cells += [
        "",
        "1e999",
        "1e299",
        "9" * 300,
        "0",
        "-1",
        "<0.1",
        "1/0",
        "$",
        "(",
        "1,2,3",
        "50%",
        "٣",
        "Q(0)",
    ] * 4
    captions = ["", "Quantiles", "Moments", r"Renyi entropy, $\beta=0$", "Summary of estimates", "data (("]
    for _ in range(1500):
        rows = [line.split("&") for line in chance.choice(texts).strip("\n").splitlines()]
        for _ in range(chance.randrange(5)):
            row = chance.choice(rows)
            place = chance.randrange(len(row) + 1)
            row[place : place + chance.randrange(2)] = chance.sample(cells, chance.randrange(2))
        claims = read(DATA, table("\n".join(map("&".join, rows)), chance.choice(captions)), table(""))
        assert len({placed.claim.id for placed in claims}) == len(claims)


@pytest.mark.parametrize("unit", ["1, ", "1,", "c(", "1 ", "a=", "(a,", "data ", ". ", "\\begin{"])
def test_long_text_that_holds_no_numbers_to_check_gives_no_claim(unit):
    text, cell = unit * 50_000, unit * (390 // len(unit))
    assert not read(
        "data " + text, Listing(text, AT), table(f"Mean & AIC & {cell}\n{cell} & {cell}x & 1", text)
    )
