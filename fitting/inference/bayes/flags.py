"""Why a posterior is not a clean result, and lesser warnings about it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import compress

import numpy as np
from scipy.special import chdtri

from lawsmith.common.messages import Message, Symbol, kinds, listed
from lawsmith.fitting.inference.bayes.criteria import loglik_of
from lawsmith.fitting.inference.bayes.joint import JointPrior
from lawsmith.fitting.inference.bayes.results import Marginal, Posterior, Sampling
from lawsmith.fitting.inference.bayes.sampler import Standard
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.search.diagnosis import STATUSES, diagnose, spikes
from lawsmith.fitting.search.multistart import LONE_ITERATIONS
from lawsmith.fitting.search.newton import Descent, descend

#: The kind of a message which says that a model is not identifiable.
AMBIGUOUS = "ambiguous"
#: A run that misses this has not mixed.
MIXED = Standard(1.01, 400, 400)
#: The prior determines a direction in which this share of its variance is left, and a value that has this
#: share in such directions. Data and prior conflict if a test at this level would say so.
_VARIANCE_LEFT, _SHARE, _CONFLICT = 0.8, 0.15, 0.05
#: A posterior mean is unsure if its Monte Carlo error is this share of the HPD interval's length.
_UNSURE = 0.05


def not_mixed(marginals: Mapping[str, Marginal], sampling: Sampling) -> list[str]:
    rhat = np.max([each.rhat for each in marginals.values()])
    ess = np.min([(each.ess, each.ess_tail) for each in marginals.values()])
    if rhat <= MIXED.rhat and ess >= MIXED.ess:
        return []
    return [
        Message(
            "the chains have not mixed, so these numbers cannot be trusted: R-hat reaches {rhat:.3f} and the "
            "least effective size is {ess:.0f}, where at most {most:g} and at least {least:g} are needed. "
            "{remedy}",
            "unmixed",
            rhat=rhat,
            ess=np.nan_to_num(ess),
            most=MIXED.rhat,
            least=MIXED.ess,
            remedy="Take more draws" if sampling.draws else "Try narrower priors, or fewer parameters",
        )
    ]


def about_priors(
    prior: JointPrior, mode: Floats, z: Floats, mean_loglik: float
) -> tuple[list[str], list[str]]:
    """The flags and the mere warnings, from the posterior's mode (1, p) and its draws `z`."""
    objective, scores = prior.objective, prior.scores(z)
    best = descend(objective, mode, LONE_ITERATIONS)
    flags = _undetermined(objective, scores) or _unbounded(objective, best)
    conflict = _conflict(objective, best, mean_loglik, scores)
    # A user may mean a prior to hold against the data. A default must not.
    return (flags, conflict) if prior.given.any() else (flags + conflict, [])


def _undetermined(objective: Objective, scores: Floats) -> list[str]:
    """Where the likelihood is flat, or the posterior is about as wide as the prior."""
    scores = scores[np.isfinite(scores).all(axis=1)]
    if objective.sample.is_right.all():
        return [Message("no unit failed, so only the prior determines how long the lifetimes are", "prior")]
    loose = objective.redundancy[1]
    if len(scores) > 1 and not loose.any():
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(scores.T)))
        loose = (axes[:, variances > _VARIANCE_LEFT] ** 2).sum(axis=1) > min(_SHARE, 0.99 / len(axes))
    if not loose.any():
        return []
    names = listed(map(Symbol, compress(objective.names, loose)))
    what = Message("a combination of {names}", names=names) if loose.sum() > 1 else names
    how = "nothing" if objective.flat else "little or nothing"
    said = "only the prior determines {what}: the data add {how}, so another prior gives other estimates"
    return [Message(said, "prior", what=what, how=how)]


def _unbounded(objective: Objective, best: Descent) -> list[str]:
    """Where the likelihood, followed from the posterior's mode to `best`, rises without end."""
    status, heading, _, _ = diagnose(objective, best)
    domains = objective.design.limits()[0].T if objective.design else objective.family.domains
    runs = (heading[0] != 0) & np.isinf(domains).any(axis=1) & (STATUSES[status[0]] == "boundary")
    # The data themselves stop a threshold.
    runs[objective.intercepts[[j for j in objective.family.thresholds if j is not None]]] = False
    if not runs.any():
        return []
    said = (
        "only the prior bounds {names}: the likelihood goes on rising towards the edge of the parameter "
        "space, so another prior gives other estimates"
    )
    return [Message(said, "prior", names=listed(map(Symbol, compress(objective.names, runs))))]


def _conflict(objective: Objective, best: Descent, mean_loglik: float, scores: Floats) -> list[str]:
    """Whether the posterior lies where a likelihood ratio test would reject it."""
    k = len(objective.names)
    with np.errstate(all="ignore"):
        # Half a unit for each value is the posterior's own spread.
        shortfall = loglik_of(objective, best.z) - mean_loglik - k / 2
    if not (2 * shortfall > chdtri(k, _CONFLICT) and np.isnan(spikes(objective, best)[0])):
        return []
    return [
        Message(
            "the priors pull the posterior away from the data, at a cost of {shortfall:.1f} in "
            "log-likelihood. {name} lies farthest out in its prior; check that prior, or give a wider one",
            "conflict",
            shortfall=shortfall,
            name=Symbol(objective.names[np.abs(np.median(scores, axis=0)).argmax()]),
        )
    ]


def about_means(posterior: Posterior) -> Iterator[str]:
    marginals = posterior.marginals
    if unsure := [name for name, m in marginals.items() if not m.mcse < _UNSURE * (m.hpd[1] - m.hpd[0])]:
        said = "a few extreme draws decide the mean and the standard deviation of {names}; prefer the median"
        yield Message(said, "heavy tail", names=listed(map(Symbol, unsure)))
    if not posterior.p_dic > 0:
        yield Message(
            "the law at the posterior means fits worse than the draws do, as it can if the posterior is "
            "skewed, is curved or has several modes. DIC is left out; compare by WAIC, and use predictions",
            "curved",
        )


def with_symmetry(fit: Fit, reason: str) -> Fit:
    """Any fit, with a word on identifiability. The summaries of a posterior mean little at twin modes."""
    posterior = fit.posterior
    if posterior is None or posterior.flags or posterior.p_dic > 0 or AMBIGUOUS not in kinds(reason):
        count = len(posterior.flags) if posterior else 0
        return replace(fit, warnings=(*fit.warnings[:count], reason, *fit.warnings[count:]))
    flag = Message(
        "{reason}. Only the priors could tell such values apart, so the summaries of parameters average over "
        "them; the predictions are not affected",
        "prior",
        reason=reason,
    )
    return replace(
        fit, status="prior", warnings=(flag, *fit.warnings), posterior=replace(posterior, flags=(flag,))
    )
