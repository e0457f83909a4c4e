"""Can the verifier be fooled? True claims, and seeded mutants of them: `python benchmarks/mutation`."""

import argparse
import json
import random
import statistics
import time
from collections import Counter
from dataclasses import replace
from functools import partial

import sympy as sp
from mutants import ONE_EDIT, SUBTLE, really_differs
from truths import true_claims

from lawsmith import x
from lawsmith.common.workers import Lost, run_all
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge
from lawsmith.verification.verdicts import OUTCOMES, Verdict


def form(claim):
    both = sp.Tuple(claim.lhs, claim.rhs)
    return "series" if both.has(sp.Sum) else "integral" if both.has(sp.Integral) else "closed form"


def mutated(claims, count, rng):
    """Takes the claims in turn, each with a kind of error drawn from those that apply to it."""
    found, seen, kinds = [], set(), {**ONE_EDIT, **SUBTLE}
    while len(found) < count:
        for claim in claims:
            symbols = sorted({*claim.model.params, *(claim.rhs.free_symbols - {x})}, key=str)
            for kind in rng.sample(list(kinds), len(kinds)):
                mutant = kinds[kind](claim.rhs, symbols, rng)
                if (claim.id, mutant) not in seen and really_differs(claim, mutant, rng):
                    seen.add((claim.id, mutant))
                    found.append((kind, replace(claim, rhs=mutant)))
                    break
    return found[:count]


def timed(claim, settings):
    began = time.process_time()
    return judge(claim, settings), time.process_time() - began


def judged(claims, settings, jobs):
    work = [partial(timed, claim, settings) for claim in claims]
    results = dict(run_all(work, [settings.longest(claim) + 3 for claim in claims], jobs))
    lost = Verdict("undecided", "lost", "its process was stopped"), settings.budget
    return [lost if isinstance(results[i], Lost) else results[i] for i in range(len(claims))]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--claims", type=int, help="use a seeded part of the true claims")
    parser.add_argument("--mutants", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--list", action="store_true", help="show each surprise and each missed correction")
    options = parser.parse_args()
    rng, settings = random.Random(options.seed), Settings(options.seed)
    truths = true_claims()
    truths = rng.sample(truths, options.claims or len(truths))
    cases = [*(("true", claim) for claim in truths), *mutated(truths, options.mutants, rng)]
    results = judged([claim for _, claim in cases], settings, options.jobs)

    counts = {kind: Counter() for kind in ("true", *ONE_EDIT, *SUBTLE)}
    for (kind, claim), (verdict, seconds) in zip(cases, results, strict=True):
        counts[kind].update([verdict.verdict, *["corrected"] * bool(verdict.correction), "claims"])
        expected = (
            verdict.holds if kind == "true" else verdict.correction or (kind in SUBTLE and verdict.witness)
        )
        if options.list and (not expected or seconds > 5):
            print(
                f"{kind} | {claim.id} | {verdict.verdict} {seconds:.1f} s | {verdict.reason} | {claim.rhs}"[
                    :420
                ]
            )
    if options.json:
        print(json.dumps(counts))
        return
    columns = ["claims", *OUTCOMES, "corrected"]
    print(f"| Kind | {' | '.join(columns)} |\n|---|{'---:|' * len(columns)}")
    for kind, counted in counts.items():
        print(f"| {kind} | {' | '.join(str(counted[column]) for column in columns)} |")
    edited = sum((counts[kind] for kind in ONE_EDIT), Counter())
    print(f"\nCorrected: {edited['corrected']} of {edited['claims']} one-edit mutants.")
    print(f"True claims over {len({claim.model.name for claim in truths})} models, with CPU seconds:")
    for name in ("closed form", "integral", "series"):
        if seconds := [s for claim, (_, s) in zip(truths, results, strict=False) if form(claim) == name]:
            median = statistics.median(seconds)
            print(f"  {name}: {len(seconds)} claims, median {median:.2f}, most {max(seconds):.2f}")


main()
