"""A sample under a censoring scheme: the units that a list of failures leaves out, and whether it adds up."""

from dataclasses import replace

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.messages import Message
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.fitting.schemes import CensoringScheme


def with_removals(sample: Sample, removed: Floats, failed: Floats | None = None) -> Sample:
    """Each row, then the units withdrawn at its time. `failed` counts the row's own units, which may be none.

    A plain list of failures is a progressive type II sample.
    """
    sample.refuse(sample.is_untimed, "units can be removed only at a time that is known")
    progressive = failed is None and sample.complete and not sample.covariates and removed.any()
    if progressive:
        _require_sorted(sample)
    counts = np.column_stack([sample.weights if failed is None else failed, removed]).ravel()
    kept = np.flatnonzero(counts)
    units = replace(sample, rows=np.arange(1, sample.size + 1) if sample.rows is None else sample.rows)
    units = units.take(kept // 2)
    scheme = CensoringScheme(removals=tuple(map(int, removed))) if progressive else None
    upper = np.where(kept % 2, np.inf, units.upper)
    return replace(units, upper=upper, count=counts[kept], scheme=scheme).repeated_if_few()


def under_scheme(sample: Sample, scheme: CensoringScheme | None, units: int | None) -> Sample:
    """The sample of a test that followed `scheme`. The data may list only the failures of its `units`."""
    scheme = scheme or sample.scheme
    if scheme is None:
        if units is not None:
            raise DataError("--units needs the scheme too, as in --censoring 'type2(10)' or 'type1(500)'")
        return sample
    if scheme.truncated:
        if units is not None or sample.truncated_at is not None:
            raise DataError(f"{scheme} cannot be combined with --units or --truncated-at")
        return replace(sample, truncated_at=np.full(sample.size, scheme.end), scheme=scheme)
    sample.refuse(
        sample.is_untimed | sample.is_truncated | sample.is_right_truncated,
        f"under {scheme} every time is a failure or is right-censored, and none is truncated",
    )
    if units is not None:
        scheme.check_size(units)
    if scheme.removals:
        return _progressive(sample, scheme)
    return _stopped(sample, scheme, units)


def _require_sorted(sample: Sample) -> None:
    falls = np.diff(sample.lower, prepend=-np.inf) < 0
    i = int(np.argmax(falls))
    said = f"the time {sample.lower[i]:g} comes after {sample.lower[i - 1]:g}"
    sample.refuse(falls, f"{said}, but the failures of a progressive test must be in the order of time")


def _progressive(sample: Sample, scheme: CensoringScheme) -> Sample:
    if sample.scheme not in (None, scheme):
        raise DataError(f"the column of removals gives {sample.scheme}, and not {scheme}")
    if sample.scheme:
        return sample
    failures = sample.take(sample.is_exact).repeated() if sample.is_exact.any() else None
    if failures is None or failures.n != len(scheme.removals):
        said = (
            f"it has removals at {len(scheme.removals)} failures, and the data have {sample.counts['exact']}"
        )
        raise DataError(f"{scheme} does not add up: {said}")
    _require_sorted(failures)
    removals = np.array(scheme.removals)
    if sample.complete:
        return replace(with_removals(failures, removals.astype(float)), scheme=scheme)
    censored = np.sort(sample.take(sample.is_right).repeated().lower)
    if len(censored) != removals.sum() or (censored != np.repeat(failures.lower, removals)).any():
        raise DataError(f"the censored times in the data are not those of {scheme}")
    return replace(sample, scheme=scheme)


def _stopped(sample: Sample, scheme: CensoringScheme, units: int | None) -> Sample:
    """Type I, type II and hybrid tests censor all survivors at once."""
    seen, n = sample.counts["exact"], units or sample.n
    if n < sample.n or (n > sample.n and not sample.complete):
        raise DataError(f"the data hold {sample.n} units, {seen} of them failures, and --units says {n}")
    scheme.check_size(n)
    m, times = scheme.most_failures(n), sample.lower[sample.is_exact]
    sample.refuse(sample.lower > scheme.end, f"the time is after the end of the test, {scheme.end:g}")
    if seen > m or (seen < m and scheme.time is None):
        raise DataError(
            f"{scheme} does not add up: it ends at failure {m}, and the data have {seen} failures"
        )
    if units is None and sample.complete:
        raise DataError(
            f"the data hold only failures, so {scheme} needs the number of units on test: give --units N"
        )
    end = float(times.max()) if seen == m and scheme.failures is not None else scheme.end
    sample.refuse(
        sample.is_right & (sample.lower != end), f"under {scheme} every survivor is censored at {end:g}"
    )
    if n == sample.n:
        return replace(sample, scheme=scheme)
    if sample.covariates:
        raise DataError("in a regression each survivor needs a row of its own, with its covariates")
    said = Message("the {count} units that did not fail are censored at {end:g}", count=n - seen, end=end)
    return Sample(
        np.append(sample.lower, end),
        np.append(sample.upper, np.inf),
        source=sample.source,
        rows=None if sample.rows is None else np.append(sample.rows, sample.rows[-1]),
        notes=(*sample.notes, said),
        count=np.append(sample.weights, n - seen),
        scheme=scheme,
    ).repeated_if_few()
