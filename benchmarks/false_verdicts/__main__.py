"""Claims of known truth on random laws, to hunt false verdicts: `python benchmarks/false_verdicts`."""

import argparse
import json
import random
import sys
import time
from collections import Counter
from dataclasses import fields, replace
from functools import lru_cache, partial
from pathlib import Path
from unittest.mock import patch

import general
from cases import Unsuitable
from constants import Constants
from constructions import CONSTRUCTIONS
from counts import COUNTS
from equalities import equality, numeral
from identifiability import identifiability
from laws import KINDS, random_law
from orders import ordered_pair
from scoring import fault, own_fault
from shapes import shape, symmetry

from lawsmith import InputError, Model
from lawsmith.common.errors import INTERNAL
from lawsmith.common.workers import Lost, run_all
from lawsmith.verification import stages
from lawsmith.verification.settings import Settings
from lawsmith.verification.verdicts import OUTCOMES

#: Claims in a row that share a law, since checking a definition costs as much as a claim.
CLAIMS_A_LAW = 6
#: The laws take turns. In the turn of a sharp boundary each claim has a law of its own.
SHARP = "sharp boundary"
BUILT = {**CONSTRUCTIONS, **COUNTS}
TURNS = [SHARP, *KINDS, SHARP, "mixture", "kinks and jumps", *BUILT]
OF_ANY_LAW = {
    equality: 40,
    numeral: 3,
    general.inequality: 3,
    general.ordering: 1.5,
    general.equation: 1.5,
    general.series: 1,
}
WITH_OWN_LAW = {shape: 5, ordered_pair: 3, identifiability: 2, symmetry: 0.6}


def kind_of_law(number):
    return TURNS[number // CLAIMS_A_LAW % len(TURNS)]


@lru_cache(maxsize=2)
def shared_law(seed, group):
    kind, rng = kind_of_law(group * CLAIMS_A_LAW), random.Random(f"law {seed} {group}")
    if kind not in BUILT:
        return random_law(kind, rng)
    builder, draw = rng.choice(BUILT[kind]), Constants(rng, free=rng.choice([0, 1, 2, 2, 3]))
    law, model = builder(draw)
    return replace(law, usual=draw.usual), model, f"{builder.__name__}: pdf = {law.pdf} on {law.support}"


def build(seed, number):
    """The case of this number and its law in words. Even numbers are true claims."""
    rng = random.Random(f"claim {seed} {number}")
    sharp = kind_of_law(number) == SHARP
    *subject, text = ("",) if sharp else shared_law(seed, number // CLAIMS_A_LAW)
    makers = WITH_OWN_LAW if sharp else {equality: 1} if subject[0].facts else OF_ANY_LAW
    maker = rng.choices(list(makers), list(makers.values()))[0]
    while True:
        try:
            case = maker(*subject, rng, number % 2 == 0)
        except Unsuitable:
            maker = maker if sharp else equality
        else:
            return case, "; ".join(filter(None, [text, case.definition]))


def described(case):
    """The claim in sympy's syntax, with the domains of its symbols."""
    statement = case.statement
    given = {field.name: getattr(statement, field.name) for field in fields(statement) if not field.kw_only}
    parts = [f"{name}={part}" for name, part in given.items() if name != "id" and not isinstance(part, Model)]
    domains = [
        f"{'whole ' * bool(s.integer)}{s} in ({s.lower}, {s.upper}) near {float(at):g}"
        for s, at in case.domain.symbols.items()
    ]
    return "; ".join([f"{type(statement).__name__}({', '.join(parts)})", *domains])


def blank(number, **known):
    record = {"id": number, "law": kind_of_law(number), "true": number % 2 == 0, "kind": "not judged"}
    return record | {"verdict": "undecided", "fault": None, "internal": False, "seconds": 0} | known


def examined(number, settings, self_check):
    began, rng = time.process_time(), random.Random(number)
    try:
        case, law = build(settings.seed, number)
    except InputError as error:
        return blank(number, cause="the law was refused", reason=str(error))
    record = blank(number, kind=case.kind, variant=case.variant, definition=law, claim=described(case))
    if self_check:
        return record | {"fault": own_fault(case, rng), "seconds": time.process_time() - began}
    # The search for a correction changes no verdict, and would cost more than all the rest.
    with patch.object(stages, "diagnose", lambda claim, refutation, *_, **__: refutation):
        verdict = stages.judge(case.statement, settings)
    return record | {
        "verdict": verdict.verdict,
        "cause": verdict.method,
        "reason": str(verdict.reason),
        "region": verdict.region and verdict.region.sympy,
        "witness": verdict.witness and {**vars(verdict.witness), "point": dict(verdict.witness.point)},
        "internal": getattr(verdict.reason, "kind", None) == INTERNAL,
        "fault": fault(case, verdict, rng),
        "seconds": time.process_time() - began,
    }


def run(numbers, settings, jobs, self_check):
    """The record of each claim, as it is finished."""
    work = [partial(examined, number, settings, self_check) for number in numbers]
    # Building the law and testing the region need time too.
    allowed = 2 * settings.budget + 30
    for i, result in run_all(work, [allowed] * len(work), jobs):
        if not isinstance(result, Lost):
            yield result
        elif result.out_of_time:
            yield blank(numbers[i], cause="stopped", reason="its process ran out of time", seconds=allowed)
        else:
            yield blank(numbers[i], cause="crashed", reason="its process crashed", internal=True)


def print_table(records, key, title):
    columns = ["claims", *OUTCOMES, "false verdicts", "CPU s"]
    print(f"| {title} | {' | '.join(columns)} |\n|---|{'---:|' * len(columns)}")
    groups = {name: [r for r in records if r[key] == name] for name in sorted({r[key] for r in records})}
    for name, group in {**groups, "all": records}.items():
        counts = Counter(record["verdict"] for record in group)
        faults, seconds = sum(bool(r["fault"]) for r in group), round(sum(r["seconds"] for r in group))
        cells = [name, len(group), *(counts[outcome] for outcome in OUTCOMES), faults, seconds]
        print(f"| {' | '.join(map(str, cells))} |")
    print()


def print_record(record, heading, seed):
    print(f"{heading} ({record['law']}, {record['kind']}, {record.get('variant', '')})")
    for key in ("definition", "claim", "reason", "region", "witness"):
        if record.get(key):
            print(f"  {key}: {record[key]}")
    print(f"  again: python benchmarks/false_verdicts --seed {seed} --only {record['id']}\n", flush=True)


def show(record, options):
    if record["fault"]:
        print_record(record, f"FALSE: {record['fault']}", options.seed)
    elif record["internal"]:
        print_record(record, "INTERNAL ERROR", options.seed)
    elif options.only or (options.list and record["verdict"] == "undecided" and "cause" in record):
        print_record(record, record["verdict"], options.seed)


def summarise(records, options):
    faults, seconds = sum(bool(r["fault"]) for r in records), sum(r["seconds"] for r in records)
    if options.self_check:
        unchecked = sum("cause" in record for record in records)
        print(f"Self-check of {len(records)} claims: {faults} wrong, {unchecked} unchecked, {seconds:.0f} s.")
        return
    print_table(records, "law", "Law")
    print_table(records, "kind", "Claim")
    causes = Counter(record["cause"] for record in records if record["verdict"] == "undecided")
    print(f"Seed {options.seed}: {len(records)} claims, {faults} false verdicts, {seconds:.0f} CPU s.")
    listed = "".join(f"; {cause}: {count}" for cause, count in causes.most_common())
    print(f"Undecided: {causes.total()} ({causes.total() / len(records):.1%}){listed}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--claims", type=int, default=2016)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--budget", type=float, default=Settings.budget, help="CPU seconds for one claim")
    parser.add_argument("--only", type=int, nargs="+", metavar="ID", help="judge and show these claims")
    parser.add_argument("--json", type=Path, metavar="FILE", help="write a record of each claim")
    parser.add_argument("--list", action="store_true", help="show each undecided claim too")
    parser.add_argument("--self-check", action="store_true", help="test the truths in mpmath; judge nothing")
    options = parser.parse_args()
    numbers = options.only or range(options.claims)
    records = []
    for record in run(numbers, Settings(options.seed, options.budget), options.jobs, options.self_check):
        show(record, options)
        records.append(record)
    records.sort(key=lambda record: record["id"])
    if options.json:
        options.json.write_text(json.dumps(records, indent=1), encoding="utf-8")
    summarise(records, options)
    return any(record["fault"] for record in records)


sys.exit(main())
