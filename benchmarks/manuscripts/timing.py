"""How long a paper of about 20 pages takes: cold, after one edit, and to read at ten times the length."""

import os
import subprocess
import sys
import time
from pathlib import Path

from layout import Manuscript
from papers import long_manuscript

#: A study is never cut short, so a paper ends with about 70 displays.
DISPLAYS = 67
READ = """
import sys, time
from lawsmith import read
began = time.perf_counter()
read(sys.argv[1])
print(time.perf_counter() - began)
"""


def run(arguments: list[str], cache: Path) -> tuple[float, str]:
    """Wall seconds and output of a new Python process."""
    began = time.perf_counter()
    environment = {**os.environ, "LAWSMITH_CACHE": str(cache)}
    done = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"lawsmith failed: {done.stderr.strip()[-300:]}")
    return time.perf_counter() - began, done.stdout


def edit(paper: Manuscript) -> int:
    """Doubles a true hazard or survival function, and returns its line."""
    lines = paper.files[paper.main]
    for entry in paper.key:
        if entry.truth == "holds" and entry.what in ("hazard", "survival"):
            for place in range(entry.line - 1, entry.end):
                if " = " in lines[place]:
                    lines[place] = lines[place].replace(" = ", r" = 2 \times ", 1)
                    return place + 1
    raise ValueError("the paper has no formula to edit")


def report(seed: int, jobs: int, folder: Path) -> None:
    paper = long_manuscript(seed, DISPLAYS)
    longer = long_manuscript(seed, 10 * paper.displays)
    path = paper.write(folder / "paper")
    verify = ["-m", "lawsmith", "verify", str(path), "--jobs", str(jobs)]
    print(f"verify, {paper.displays} displays, cold: {run(verify, folder / 'cache')[0]:.1f} s", flush=True)
    line = edit(paper)
    paper.write(path.parent)
    print(f"verify after an edit of line {line}: {run(verify, folder / 'cache')[0]:.1f} s", flush=True)
    for name, each in (("paper", paper), ("longer", longer)):
        path = each.write(folder / name)
        seconds = float(run(["-c", READ, str(path)], folder / f"cache-{name}")[1].split()[-1])
        print(f"read, {each.displays} displays, {path.stat().st_size} bytes: {seconds:.1f} s", flush=True)
