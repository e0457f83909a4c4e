"""`lawsmith new`."""

from __future__ import annotations

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

STARTER = '''\
"""A new family of lifetime distributions, and the formulas claimed for it.

Edit the generator, the baseline or the claims. Then, with FILE standing for this file:

    lawsmith derive FILE:MyModel
    lawsmith verify FILE
    lawsmith generate FILE:MyModel --out .
    lawsmith fit FILE:MyModel --data ocloo:bladder_cancer
    lawsmith report FILE --out report --pdf
"""

import sympy as sp

from lawsmith import Baseline, Claim, G, Generator, n, param, total, u, x

# A parameter is positive unless it says otherwise, as in param("p", upper=1).
a, b, lam = param("a"), param("b"), param("lam")

# Give a baseline by its cdf, sf, hazard or pdf, or take a ready one: lawsmith.model("weibull").
baseline = Baseline("my_exponential", sf=sp.exp(-lam * x), params=[lam])

# A generator is a cdf written in the baseline's cdf G.
generator = Generator("my_generator", cdf=1 - (1 - G**a) ** b, params=[a, b])

MyModel = generator(baseline, name="MyModel")

# Each claim sets a true quantity against your formula for it, in sympy or as LaTeX.
base = 1 - sp.exp(-lam * x)
claims = [
    Claim("survival", MyModel, MyModel.sf, (1 - base**a) ** b),
    Claim("quantile", MyModel, MyModel.quantile, -sp.log(1 - (1 - (1 - u) ** (1 / b)) ** (1 / a)) / lam),
    Claim("score_b", MyModel, MyModel.score(b), n / b + total(sp.log(1 - base**a))),
]
'''


def run(
    file: Annotated[Path, typer.Argument(help="The .py or .tex file to create.", show_default=False)],
) -> None:
    """Write a starter file or an example manuscript."""
    from importlib.resources import files

    from lawsmith.common.errors import InputError
    from lawsmith.common.files import write_atomically

    suffix = file.suffix.lower()
    path = file if suffix in (".py", ".tex") or file.is_dir() else file.with_name(f"{file.name}.py")
    if os.path.lexists(path):
        raise InputError(f"{path} already exists; choose another name")
    write_atomically(path, (files("lawsmith") / "example.tex").read_bytes() if suffix == ".tex" else STARTER)
    print(f"Wrote {path}. Next: lawsmith verify {shlex.quote(str(path))}")
