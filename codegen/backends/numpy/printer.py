"""The numpy back end: one module that needs nothing of lawsmith."""

from __future__ import annotations

import ast
import json
import keyword
import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import sympy as sp

from lawsmith.codegen.backends.base import Backend
from lawsmith.codegen.backends.printing import WIDTH, Body, description, reachable
from lawsmith.codegen.neutral import neutral_values
from lawsmith.codegen.plans import Plan
from lawsmith.codegen.program.tape import Routine
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.roots.mixtures import Mixture
from lawsmith.derivations.laws.symbols import x

_RUNTIME = ("jets", "elementary", "special", "quadrature", "prentice", "law", "lattice", "likelihood")
_CONSTANTS = {"pi": "np.pi", "inf": "np.inf", "euler_gamma": "np.euler_gamma"}
#: Names that the public functions use themselves, and those that the formulas do.
_PUBLIC_WORDS = {"x", "u", "size", "rng", "event", "kind", "order", "LAW", "LIKELIHOOD"}
_INNER_WORDS = {"x", "s", "h", "log_h", "at", "np", "order", "count", "total", "dot", "parts", "watched"}


@dataclass(frozen=True)
class _Definition:
    text: str
    mentions: frozenset[str]


@cache
def _runtime() -> dict[str, _Definition]:
    """The top-level definitions of the runtime, each with the comments above it."""
    found = {}
    for name in _RUNTIME:
        text = (Path(__file__).parents[2] / "runtime" / f"{name}.py").read_text(encoding="utf-8")
        lines, start = text.splitlines(), 0
        for node in ast.parse(text).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Assign):
                label = ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else node.name
                mentions = frozenset(inner.id for inner in ast.walk(node) if isinstance(inner, ast.Name))
                found[label] = _Definition("\n".join(lines[start : node.end_lineno]).strip(), mentions)
            start = node.end_lineno or start
    return found


def _listing(head: str, items: Iterable[str], tail: str, indent: int = 0) -> str:
    """A bracketed list, on one line if it fits."""
    items, margin = list(items), " " * indent
    if len(line := f"{margin}{head}{', '.join(items)}{tail}") <= WIDTH:
        return line
    rows = [""]
    for item in items:
        if rows[-1] and indent + len(rows[-1]) + len(item) + 5 > WIDTH:
            rows.append("")
        rows[-1] += f" {item},"
    return "\n".join([margin + head, *(f"{margin}   {row}" for row in rows), margin + tail.removeprefix(",")])


def _tuple(head: str, items: Sequence[str], indent: int = 0) -> str:
    return _listing(f"{head}(", items, ",)" if len(items) == 1 else ")", indent)


def _number(value: float) -> str:
    return repr(float(value)) if math.isfinite(value) else "np.inf" if value > 0 else "-np.inf"


def _string(text: str) -> str:
    return json.dumps(text) if text.isascii() else ascii(text)


def _definition(program: Routine, params: Sequence[str], extra: Sequence[str] = ()) -> list[str]:
    arguments = (f"{name}: Any" for name in (*program.inputs, *params, *extra))
    lines = [_listing(f"def {program.name}(", arguments, ") -> Any:"), f'    """{program.purpose}"""']
    operations = sum(bool(step.args) for step in program.steps)
    return [*lines, f"    # {operations} operations"] if operations else lines


def _function(program: Routine, params: Sequence[str]) -> str:
    ((assignments, results),) = Body(program, params, _CONSTANTS, ".").stages()
    lines = [*_definition(program, params), *(f"    {name} = {text}" for name, text in assignments)]
    return "\n".join([*lines, _tuple("return ", results, 4) if results[1:] else f"    return {results[0]}"])


def _kernel(program: Routine, params: Sequence[str]) -> str:
    """A function that returns early when fewer derivatives are asked for."""
    lines = _definition(program, params, ("order", "count", "total", "dot"))
    for order, (assignments, results) in enumerate(Body(program, params, _CONSTANTS, ".").stages()):
        steps = [f"    {name} = {text}" for name, text in assignments]
        if order:
            lines += [f"    if order == {order - 1}:", "        return parts, watched"]
            lines += [*steps, _listing("parts += [", results, "]", 4)]
        else:
            lines += [*steps, _listing("watched: Any = [", results[1:], "]", 4)]
            lines.append(f"    parts = [{results[0]}]")
    return "\n".join([*lines, "    return parts, watched"])


def _spelled(name: str) -> str:
    # Python reads identifiers in this normal form, so two names may be one to it.
    return unicodedata.normalize("NFKC", name)


def _has_corners(model: Model) -> bool:
    """Whether the density changes its formula at a value of x that moves with the parameters."""
    switches = model.pdf.atoms(sp.core.relational.Relational, sp.Abs, sp.Max, sp.Min)
    return not model.is_discrete and any(s.has(x) and s.has(*model.params) for s in switches)


def _mixes(model: Model) -> bool:
    return isinstance(model.root, Mixture) or any(map(_mixes, model.root.parts))


def source(plan: Plan) -> str:
    model, runtime = plan.model, _runtime()
    names = [p.name for p in model.params]
    kernels = [kernel for kernel in plan.kernels.values() if kernel]
    calls = {name.partition(".")[0] for program in (*plan.formulas, *kernels) for name in program.calls}
    inner, public = (BACKEND.safe_names(names, used) for used in (_INNER_WORDS | calls, _PUBLIC_WORDS))
    renamed = {old: new for old, new in zip(names, public, strict=True) if old != new}
    roots = {"Lattice" if model.is_discrete else "Law", "Likelihood", *calls}
    used = reachable(roots, {name: definition.mentions for name, definition in runtime.items()})
    routines = [definition for name, definition in runtime.items() if name in used]

    def signature(name: str, before: Sequence[str], after: Sequence[str], result: str) -> str:
        arguments = [*before, *(f"{param}: ArrayLike" for param in public), *after]
        own = {argument.partition(":")[0] for argument in arguments}
        aliases = [f"{_string(old)}: {_string(new)}" for old, new in renamed.items() if old not in own]
        decorator = [_listing("@aliased(**{", aliases, "})")] if aliases else []
        return "\n".join([*decorator, _listing(f"def {name}(", arguments, f") -> {result}:")])

    def call(head: str, before: Sequence[str], after: Sequence[str]) -> str:
        values = f"({', '.join(public)}{',' if len(public) == 1 else ''})"
        if len(values) < WIDTH - 10:
            return _listing(f"{head}(", [*before, values, *after], ")", 4)
        return _listing(f"{head}(", [*before, _tuple("", public, 8).lstrip(), *after], ")", 4)

    def pairs(values: Iterable[Sequence[float]]) -> list[str]:
        return [f"({_number(float(low))}, {_number(float(high))})" for low, high in values]

    neutral = [
        _listing(
            "{", (f"{_string(name)}: {_number(value)}" for name, value in values.items()), "}", 4
        ).lstrip()
        for values in neutral_values(model)
    ]
    kinds = {
        "DISCRETE": model.is_discrete,
        "DEFECTIVE": model.is_defective,
        "MIXTURE": _mixes(model),
        "CORNERS": _has_corners(model),
    }
    return BACKEND.rendered(
        "module.py.j2",
        description=[line.replace("\\", "\\\\").replace('"', '\\"') for line in description(model, public)],
        special=any("special" in definition.mentions for definition in routines),
        constants=[
            f"NAME = {_string(model.name)}",
            _tuple("PARAMS: tuple[str, ...] = ", [_string(name) for name in names]),
            _tuple("DOMAINS: Ranges = ", pairs((p.lower, p.upper) for p in model.params)),
            _tuple("TYPICAL: Ranges = ", pairs(p.typical for p in model.params)),
            _tuple("NEUTRAL: tuple[dict[str, float], ...] = ", neutral),
        ],
        signature=signature,
        call=call,
        formulas=[_function(formula, inner) for formula in plan.formulas],
        kernels=[_kernel(kernel, inner) for kernel in kernels],
        thresholds=[runtime[name].text for name in runtime if name in used and name.isupper()],
        routines=[runtime[name].text for name in runtime if name in used and not name.isupper()],
        aliased=runtime["aliased"].text if renamed else "",
        plan=plan,
        kinds=[kind for kind, holds in kinds.items() if holds],
    )


BACKEND = Backend(
    source, Path(__file__).with_name("templates"), ".py", frozenset([*keyword.kwlist, "__debug__"]), _spelled
)
