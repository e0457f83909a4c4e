"""The audit of all five works from a cold and from a warm cache, with its counts."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

SOURCES = ("ocloo", "sandow", "abonongo", "ogunde", "nasiru")
SNAPSHOT = Path(__file__).parents[1] / "tests" / "audit" / "verdicts.tsv"
#: What no improvement of the engine could decide without --slow.
BEYOND_REACH = ("simulation", "missing data", "unspecified")


def audited(cache):
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "lawsmith", "verify", *SOURCES, "--json"],
        env={**os.environ, "LAWSMITH_CACHE": cache},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout), time.perf_counter() - began


def snapshot(claims):
    """A line for each claim: its id, its verdict, and its region and correction in sympy's syntax."""
    rows = ([claim[key] or "" for key in ("id", "verdict", "region", "correction")] for claim in claims)
    return "".join("\t".join(row).rstrip("\t") + "\n" for row in rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--snapshot", action="store_true", help="rewrite the snapshot that the tests expect")
    parser.add_argument("--keep", metavar="DIR", help="a new folder to use as the cache, and to keep")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        document, cold = audited(options.keep or scratch)
        _, warm = audited(options.keep or scratch)
    claims, outcomes = document["claims"], list(document["counts"])
    columns = ["claims", *outcomes, "holds after repair"]
    print(f"| Work | {' | '.join(columns)} |\n|---|{'---:|' * len(columns)}")
    for source in (*SOURCES, "all"):
        own = [claim for claim in claims if source in (claim["target"], "all")]
        counts = Counter(claim["verdict"] for claim in own)
        row = [len(own), *(counts[each] for each in outcomes), sum(c["holds_after_repair"] for c in own)]
        print(f"| {source} | {' | '.join(map(str, row))} |")
    undecided = [claim for claim in claims if claim["verdict"] == "undecided"]
    print(f"\nUndecided, by cause: {dict(Counter(claim['method'] for claim in undecided))}")
    print("Within reach:", *(claim["id"] for claim in undecided if claim["method"] not in BEYOND_REACH))
    for key in ("correction", "derived", "inherits"):
        print(f"With {key}: {sum(bool(claim[key]) for claim in claims)}")
    print(f"Cold cache: {cold:.0f} s. Warm cache: {warm:.1f} s.")
    if options.snapshot:
        SNAPSHOT.write_text(snapshot(claims), encoding="utf-8")


if __name__ == "__main__":
    main()
