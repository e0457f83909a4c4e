"""Build and compile the five audits and the 21 model reports.

    python benchmarks/reports.py [NAME ...] [--out DIR] [--jobs J]

A name is a source or a model. Audits take their verdicts from the cache, so from a cold one the five take as
long as `lawsmith verify`. The exit status is 1 if a report fails or has a line more than 10 pt too wide.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
import tempfile
import time
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import lawsmith
from lawsmith.derivations import catalogue
from lawsmith.reports.latex.folder import PDF, compiled

MOST_OVERFULL = 10.0


def built(name: str, out: Path, jobs: int | None) -> bool:
    """Print one row, and say whether the report passes."""
    start = time.process_time()
    try:
        report = lawsmith.report(name, out / name.lower(), jobs=jobs)
        seconds = time.process_time() - start
        result = compiled(report.folder)
    except Exception as error:
        print(f"| {name} | | | | | | {type(error).__name__}: {error} |", flush=True)
        return False
    (report.folder / PDF).write_bytes(result.pdf)
    faults = set(re.findall(r"undefined references|multiply.defined|Missing character|too large", result.log))
    tables, figures = (len(list(report.folder.glob(pattern))) for pattern in ("tables/*", "figures/*.pdf"))
    cells = [name, result.pages, tables, figures, f"{seconds:.1f}", f"{result.overfull:.1f}"]
    print(f"| {' | '.join(map(str, cells))} | {', '.join(sorted(faults)) or 'none'} |", flush=True)
    return not faults and result.overfull <= MOST_OVERFULL


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="by default every proposed model and every source")
    parser.add_argument("--out", type=Path, help="keep the reports here")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    names = options.names or [*catalogue.proposed(), *catalogue.SOURCES]
    print("| Report | Pages | Tables | Figures | CPU s, without verdicts | Worst overfull, pt | Errors |")
    print("|---|---:|---:|---:|---:|---:|---|")
    with tempfile.TemporaryDirectory() as scratch:
        passed = [built(name, options.out or Path(scratch), options.jobs) for name in names]
    print(
        f"\n{sum(passed)} of {len(passed)} reports compile with no line over {MOST_OVERFULL:g} pt too wide."
    )
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
