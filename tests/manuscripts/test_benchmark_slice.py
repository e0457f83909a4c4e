"""Three short manuscripts of the seeded benchmark, whose truths were computed without lawsmith."""

import json
import subprocess
import sys
from pathlib import Path

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "manuscripts"


def test_generated_manuscripts_get_the_right_verdicts() -> None:
    options = ["--seed", "8", "--count", "3", "--short", "--jobs", "1", "--json"]
    done = subprocess.run([sys.executable, BENCHMARK, *options], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    score = json.loads(done.stdout)
    misses = "\n".join([*score["misses"], done.stderr])
    assert score["errors"] >= 4
    assert (score["false_alarms"], score["false_accepts"]) == (0, 0), misses
    assert score["right"] >= 0.75 * score["checkable"], misses
    assert score["flagged"] >= 0.70 * score["errors"], misses
