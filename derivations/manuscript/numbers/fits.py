"""Claims from tables of fits: each row gets its law, its data and what can be checked of it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lawsmith.derivations.claims import AnyReading, Statement
from lawsmith.derivations.claims.printed import Dataset, FitCheck, FitRow, FitTable
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.manuscript.numbers.fit_rows import PrintedFit, fits_in
from lawsmith.derivations.manuscript.numbers.grids import TextTable, tex_of
from lawsmith.derivations.manuscript.numbers.names import SPELT, LawIndex, borrowed, letters_of, model_of
from lawsmith.derivations.manuscript.numbers.pairing import DataFinder, DataMatch
from lawsmith.derivations.manuscript.numbers.placing import doubts, whole
from lawsmith.derivations.manuscript.numbers.samples import PrintedSample
from lawsmith.derivations.manuscript.numbers.text import value_of
from lawsmith.derivations.manuscript.records import FoundLaw, PlacedClaim

_CRITERIA = frozenset({"aic", "aicc", "caic", "bic", "hqic"})
_DISTANCES = frozenset({"ks", "ks_p", "W", "A", "W_star", "A_star"})
_ESTIMATED = re.compile(r"estima|\bmles?\b|\bemvs?\b|\bfit|ajust", re.I)
_REGRESSION = re.compile(r"regres|covariate|covariave|intercept", re.I)
_BY_LIKELIHOOD = re.compile(r"maximum.likelihood|\bml(?:es?)?\b|\bemvs?\b|veros+imil|vraisemblance", re.I)
_OTHERWISE = re.compile(
    r"bayes(?!ian information| information|iano)|posterior|least.squares|method of moments|moment estimat"
    r"|product.(?:of.)?spacing|minimos [qc]uadrados|moindres carres|dos momentos|bootstrap|bias.correct",
    re.I,
)
_NO_ERRORS = re.compile(r"(?:p.values?|[tz].(?:values?|statistics?)|variances?)\W+in (?:paren|brack)", re.I)
#: These may head a count of parameters or of observations.
_COUNTS = frozenset("knp")
#: The most parameters that the gap between a log-likelihood and an AIC may stand for.
_MOST_PARAMETERS = 12
_NO_DATA = Dataset("of this table")


@dataclass(eq=False)
class MatchedFit:
    table: TextTable
    turned: bool
    printed: PrintedFit
    law: FoundLaw
    data: DataMatch
    #: By the law's letters.
    estimates: Mapping[str, str]
    errors: Mapping[str, str]
    #: For each heading of a log-likelihood, what its numbers may be as multiples of it.
    factors: Mapping[str, Sequence[int]]
    by_likelihood: bool
    doubts: list[str] = field(default_factory=list)
    #: Why the law may be another. Estimates in a second table, with the law's letters, settle that.
    about_law: str = ""


def matched_fits(table: TextTable, index: LawIndex, finder: DataFinder) -> list[MatchedFit] | None:
    """None if it is no table of fits."""
    fits, turned = fits_in(table, index.letters)
    hatted = any("hat" in tex_of(cell) for row in table.rows for cell in row.cells)
    estimated = (hatted or _ESTIMATED.search(table.words)) and any(fit.estimates for fit in fits)
    if not estimated and not any(fit.statistics for fit in fits):
        return None
    if _REGRESSION.search(table.words):
        return []
    factors, found = _factors(fits), []
    other = _OTHERWISE.search(table.caption) or (
        None if _BY_LIKELIHOOD.search(table.words) else _OTHERWISE.search(table.before)
    )
    chosen = _laws_of(fits, table, index)
    data = {label: finder.match(table, label) for label in {fit.data for fit in chosen}}
    methods = Counter((chosen[fit][0], data[fit.data].sample, fit.method) for fit in chosen)
    for fit, (law, about_law) in chosen.items():
        names, about_letters = _letters(fit, law)
        if names is None:
            continue
        notes = [table.doubt, *fit.doubts, about_letters, borrowed(law)]
        if fit.method:
            notes.append(f"The estimates are by '{fit.method}', and the statistics were taken to be at them.")
        elif other:
            notes.append(f"The fit was taken to be by maximum likelihood, though the text says '{other[0]}'.")
        if methods[law, data[fit.data].sample, fit.method] > 1 and data[fit.data].sample:
            notes.append(f"Several rows were taken as fits of {law.name} to the same data.")
        estimates = {names[key]: text for key, text in fit.estimates.items() if key in names}
        errors = {names[key]: text for key, text in fit.errors.items() if key in names}
        errors = {} if _NO_ERRORS.search(table.words) else errors
        own = (fit, law, data[fit.data], estimates, errors, factors, not fit.method, notes, about_law)
        found.append(MatchedFit(table, turned, *own))
    return found


def _printed_letters(fit: PrintedFit, law: FoundLaw) -> dict[str, str]:
    """For each estimate, the letter that the table gives it."""
    keys = [key for key in fit.estimates if key not in _COUNTS or key in letters_of(law) + fit.listed]
    # Models with other letters share the columns, and list their own after their names.
    relettered = len(fit.listed) == len(keys) and set(fit.listed) != set(keys)
    return dict(zip(keys, fit.listed if relettered else keys, strict=True))


def _has_letters(fit: PrintedFit, law: FoundLaw) -> bool:
    return sorted(_printed_letters(fit, law).values() or fit.listed) == sorted(letters_of(law))


def _letters(fit: PrintedFit, law: FoundLaw) -> tuple[dict[str, str] | None, str]:
    """For each estimate, the law's letter, with any doubt. None if they cannot be the law's estimates."""
    printed, own = _printed_letters(fit, law), letters_of(law)
    if not printed or _has_letters(fit, law):
        return printed, ""
    strange = [key for key, name in printed.items() if name not in own]
    unused = [name for name in own if name not in printed.values()]
    if len(printed) != len(own) or len(strange) != len(unused):
        return None, ""
    doubt = f"The estimates with no letter of {law.name} were taken as {', '.join(unused)}, in this order."
    return printed | dict(zip(strange, unused, strict=True)), doubt if len(own) > 1 or strange != [
        "#0"
    ] else ""


def _laws_of(
    fits: Sequence[PrintedFit], table: TextTable, index: LawIndex
) -> dict[PrintedFit, tuple[FoundLaw, str]]:
    found, named = {}, index.mentioned(table.caption)
    unlabelled = dict.fromkeys(named, SPELT) or dict.fromkeys(filter(None, [index.main]), 0)
    for fit in fits:
        # "Power Lindley (PL)" names a law twice.
        labels = [fit.label, *re.split(r"[()]", fit.label)] if fit.label else []
        able = next(filter(None, map(index.labelled, labels)), {}) if labels else unlabelled
        ranks = {law: (how, _has_letters(fit, law)) for law, how in able.items()}
        best = [law for law in ranks if ranks[law] == max(ranks.values())]
        if best:
            law = index.main if index.main and index.main in best else best[0]
            how, lettered = ranks[law]
            alike = sum(_has_letters(fit, other) for other in index.laws if other.printed)
            sure = len(best) == 1 and (how == SPELT or (lettered and (how > 0 or alike == 1)))
            found[fit] = (
                law,
                "" if sure else f"The fit {fit.label or 'printed'} was taken as that of {law.name}.",
            )
    if (main := index.main) and all(law is not main for law, _ in found.values()):
        alike_fits = [fit for fit in fits if fit not in found and fit.estimates and _has_letters(fit, main)]
        if len(alike_fits) == 1:
            said = f"The fit {alike_fits[0].label} was taken as that of {main.name}, which has its letters."
            found[alike_fits[0]] = main, said
    return found


def _factors(fits: Sequence[PrintedFit]) -> dict[str, Sequence[int]]:
    """A heading often has the wrong sign or factor. The AICs settle it; without them either sign will do."""
    found: dict[str, Sequence[int]] = {}
    for key in dict.fromkeys(key for fit in fits for key in fit.statistics if key.startswith("loglik")):
        stated = int(key.partition("*")[2])
        pairs = [
            (value_of(fit.statistics[key]), value_of(fit.statistics["aic"]))
            for fit in fits
            if fit.statistics.keys() >= {key, "aic"}
        ]
        votes = {
            factor: sum(_is_count(aic / 2 + value / factor) for value, aic in pairs)
            for factor in (stated, -stated, 1, -1, -2, 2)
        }
        best = max(votes, key=votes.__getitem__)
        found[key] = (best,) if votes[best] else (stated, -stated)
    return found


def _is_count(value: float) -> bool:
    return 0.5 < value < _MOST_PARAMETERS and abs(value - round(value)) < 0.1


def fit_claims(fits: Sequence[MatchedFit]) -> Iterator[tuple[TextTable, PlacedClaim]]:
    """Estimates and criteria may stand in two tables, so the fits of a whole manuscript come together."""
    groups: dict[tuple[PrintedSample | None, FoundLaw, str], list[MatchedFit]] = {}
    for fit in fits:
        groups.setdefault((fit.data.sample, fit.law, fit.printed.method), []).append(fit)
    for (sample, _, _), group in groups.items():
        seen: set[str] = set()
        latest = next((fit for fit in group if fit.estimates), None)
        for fit in group:
            printed = {*fit.printed.statistics, *(["estimates"] if fit.estimates else [])}
            if sample and printed & seen:
                fit.doubts.append(
                    "An earlier table has this fit too, and both were taken to use the same data."
                )
            seen |= printed
            latest = fit if fit.estimates else latest
            if claim := _claim(fit, latest if sample and latest else fit):
                yield fit.table, claim


def _claim(fit: MatchedFit, estimated: MatchedFit) -> PlacedClaim | None:
    """`estimated` is the row that prints the estimates, which may be in another table."""
    sample, statistics = fit.data.sample, dict(fit.printed.statistics)
    logliks = {key: statistics.pop(key) for key in fit.factors if key in statistics}
    estimates = estimated.estimates if sample else {}
    if not sample:
        statistics = {key: text for key, text in statistics.items() if key == "aic"}
    checks: list[FitCheck] = []
    if estimates and fit.estimates and fit.by_likelihood:
        checks += ["maximum", "errors"] if fit.errors else ["maximum"]
    if estimates and logliks:
        checks.append("loglik")
    if (estimates or logliks) and not _CRITERIA.isdisjoint(statistics):
        checks.append("criteria")
    distances = bool(estimates) and not _DISTANCES.isdisjoint(statistics)
    if not (checks or distances) or not (made := model_of(fit.law)):
        return None
    model, names = made
    if distances and not model.is_discrete:
        checks.append("distances")
    if not checks:
        return None
    notes = [*fit.doubts, *estimated.doubts, estimated.about_law]
    if sample:
        notes += [sample.doubt, fit.data.doubt, estimated.data.doubt, _outside(sample, model)]
    doubt, readings = doubts(notes), []
    for choice in range(max((len(fit.factors[key]) for key in logliks), default=1)):
        factors = {key: fit.factors[key][choice % len(fit.factors[key])] for key in logliks}
        row = FitRow(
            model,
            sample.data if sample else _NO_DATA,
            {names[name]: text for name, text in estimates.items()},
            {names[name]: text for name, text in fit.errors.items()} if "errors" in checks else {},
            dict(_loglik(logliks[key], factor) for key, factor in factors.items()) | statistics,
        )
        changed = [factor for key, factor in factors.items() if key != f"loglik*{factor}"]
        reading = (
            f"The printed log-likelihood was read as {changed[0]} times the true one." if changed else ""
        )
        label = "with the other sign" if choice else "as headed"
        readings.append(FitTable(label, model, [row], checks, reading=reading, doubt=doubt))
    part: Statement = readings[0] if len(readings) == 1 else AnyReading("fit", model, readings)
    table, (line, across) = fit.table, fit.printed.start
    row_index, place = (across, f"column{line + 1}") if fit.turned else (line, f"row{line + 1}")
    printed = table.printed(line) if not fit.turned else " & ".join(filter(None, table.columns[line]))
    claim = whole(f"{table.id}.{place}", [part], "fit", f"the fit of {fit.law.name}", doubt)
    return PlacedClaim(claim, table.rows[row_index].at, fit.law, table.number, printed)


def _loglik(text: str, factor: int) -> tuple[str, str]:
    """The judges know the log-likelihood and minus twice it."""
    if factor in (-1, 2) and text[0] not in "<>":
        text = text[1:] if text[0] == "-" else "-" + text.lstrip("+")
    return "loglik" if abs(factor) == 1 else "neg2loglik", text


def _outside(sample: PrintedSample, model: Model) -> str:
    low, high = model.support
    least, most = min(sample.values), max(sample.values)
    if model.is_discrete:
        odd = not all(value.is_integer() for value in sample.values)
    else:
        odd = any(end.is_number and float(end) in (least, most) for end in (low, high))
    if odd or (low.is_number and least < float(low)) or (high.is_number and most > float(high)):
        return "The data were used as printed, though some are not inside the law's support."
    return ""
