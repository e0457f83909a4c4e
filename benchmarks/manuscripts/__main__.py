"""Audits seeded manuscripts with planted errors: `python benchmarks/manuscripts --seed S --count N`."""

import argparse
import json
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import timing
from papers import manuscript
from scoring import RIGHT, figures, outcomes, summary


def claims_of(path: Path, jobs: int) -> list[dict[str, Any]]:
    import lawsmith

    try:
        return lawsmith.verify(path, jobs=jobs).to_json()["claims"]
    except lawsmith.InputError as error:
        print(f"refused: {str(error)[-200:]}", file=sys.stderr)
        return []


def score(options: argparse.Namespace, indices: list[int], folder: Path) -> None:
    seen: Counter[str] = Counter()
    misses = []
    for index in indices:
        paper = manuscript(options.seed, index, options.short)
        claims = claims_of(paper.write(folder / str(index)), options.jobs)
        for entry, result, verdicts in outcomes(paper.key, claims):
            seen[result] += 1
            if result not in RIGHT:
                place = f"seed {options.seed}, manuscript {index}, {entry.file}:{entry.line}"
                slip = f" ({entry.note})" if entry.note else ""
                misses.append(
                    f"{result}: {place}, {entry.what}{slip}: {', '.join(sorted(verdicts)) or 'no claim'}"
                )
                if not options.json:
                    print(misses[-1], flush=True)
    print(json.dumps(figures(seen) | {"misses": misses}) if options.json else summary(seen))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=12)
    parser.add_argument("--only", type=int, metavar="I", help="just this manuscript, counted from 0")
    parser.add_argument("--write", type=Path, metavar="DIR", help="write manuscripts and keys; judge nothing")
    parser.add_argument("--jobs", type=int, default=2, help="processes that lawsmith may use")
    parser.add_argument("--short", action="store_true", help="about ten closed forms in each manuscript")
    parser.add_argument("--timing", action="store_true", help="time a paper of about 20 pages")
    parser.add_argument("--json", action="store_true")
    options = parser.parse_args()
    indices = list(range(options.count)) if options.only is None else [options.only]
    if options.write:
        if options.timing:
            papers = [("long", timing.long_manuscript(options.seed, timing.DISPLAYS))]
        else:
            papers = [(f"{index:02}", manuscript(options.seed, index, options.short)) for index in indices]
        for name, paper in papers:
            print(paper.write(options.write / name))
            paper.write_key(options.write / name)
        return
    with tempfile.TemporaryDirectory() as folder:
        if options.timing:
            timing.report(options.seed, options.jobs, Path(folder))
        else:
            score(options, indices, Path(folder))


if __name__ == "__main__":
    main()
