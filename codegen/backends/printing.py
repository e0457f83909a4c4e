"""What the printers share: named steps, brackets, and the description of the model."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

import sympy as sp

from lawsmith.codegen.program.tape import Operation, Routine
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.printing.display import text

#: The longest line of generated code, which is that of our own.
WIDTH = 110
#: A longer expression has a part named, so that it fits a line with its name and indent.
_LONGEST_EXPRESSION = 72
#: How tightly each kind of expression binds, which decides its brackets.
_SUM, _PRODUCT, _SIGN, _ATOM = range(4)
_STEMS = {"+": "sum", "-": "sum", "*": "term", "/": "ratio", "neg": "minus", "item": "part"}


def description(model: Model, arguments: Sequence[str]) -> list[str]:
    """A model's definition as plain text. `arguments` are its parameters as the code calls them."""
    root, lines = model.root, [f"The {model.name} distribution."]
    lines += [f"Reference: {model.reference}"] if model.reference else []
    names = [f"G{i}" for i in range(len(model.stack))] + ["F"]
    low, high = map(text, root.support)
    span = f"whole x from {low} to {high}" if root.discrete else f"{low} < x < {high}"
    lines += ["", f"For {span} its cdf is F, where", ""]
    lines.append(f"    {names[0]} = {text(root.cdf)}  [{root.name}]")
    for step, inner, outer in zip(model.stack, names, names[1:], strict=False):
        shown = {s: sp.Symbol(inner) for s in step.cdf.free_symbols if s not in step.params}
        lines.append(f"    {outer} = {text(step.cdf.xreplace(shown))}  [{step.name}]")
    if model.params:
        lines += ["", "Parameters, in order:", ""]
        lines += [f"    {text(p.bounds[0])} < {p.name} < {text(p.bounds[1])}" for p in model.params]
    if renamed := [(p.name, new) for p, new in zip(model.params, arguments, strict=True) if p.name != new]:
        lines += ["", *(f"The parameter {old} is the argument {new}." for old, new in renamed)]
    return [part for line in lines for part in _wrapped(line) or [""]]


def _wrapped(line: str) -> list[str]:
    plain = "".join(letter if letter.isprintable() else " " for letter in line)
    indent = " " * 8 if plain.startswith(" ") else ""
    return textwrap.wrap(plain, WIDTH - 10, subsequent_indent=indent, break_on_hyphens=False)


def reachable(roots: Iterable[str], mentions: Mapping[str, Collection[str]]) -> set[str]:
    """The definitions that the roots use, directly or not."""
    found, todo = set(), list(roots)
    while todo:
        if (name := todo.pop()) in mentions and name not in found:
            found.add(name)
            todo += mentions[name]
    return found


class Body:
    """The statements of a program. A step that is used once stands inside the expression that uses it."""

    def __init__(
        self, program: Routine, params: Sequence[str], spelling: Mapping[str, str], member: str
    ) -> None:
        self._program, self._params, self._spelling, self._member = program, params, spelling, member
        self._texts: dict[int, tuple[str, int]] = {}
        self._counts: Counter[str] = Counter()

    def stages(self) -> Iterator[tuple[list[tuple[str, str]], list[str]]]:
        """For each stage, its assignments and the expressions of its results."""
        steps, stages = self._program.steps, self._program.stages
        uses = Counter(index for _, results in stages for index in results)
        for index in reversed(range(len(steps))):
            uses.update(steps[index].args if uses[index] else ())
        start = 0
        for end, results in stages:
            assignments = []
            for index in (i for i in range(start, end) if uses[i]):
                step = steps[index]
                while len((text := self._text(step))[0]) > _LONGEST_EXPRESSION:
                    inlined = [i for i in step.args if not re.fullmatch(r"[\w.$]+", self._texts[i][0])]
                    if not inlined:
                        break
                    assignments.append(self._named(max(inlined, key=lambda i: len(self._texts[i][0]))))
                self._texts[index] = text
                if step.args and step.op != "item" and (uses[index] > 1 or self._is_named(step)):
                    assignments.append(self._named(index))
            yield assignments, [self._texts[index][0] for index in results]
            start = end

    @staticmethod
    def _is_named(step: Operation) -> bool:
        return step.op == "call" and step.name not in ("dot", "total", "log", "exp", "less")

    def _named(self, index: int) -> tuple[str, str]:
        step, text = self._program.steps[index], self._texts[index][0]
        stem = _STEMS.get(step.op) or step.name.removeprefix("np.").removesuffix(".parts")
        name = ""
        while not name or name in self._params:
            self._counts[stem] += 1
            name = f"{stem}_{self._counts[stem]}"
        self._texts[index] = name, _ATOM
        return name, text

    def _operand(self, index: int, least: int) -> str:
        text, strength = self._texts[index]
        return text if strength >= least else f"({text})"

    def _text(self, step: Operation) -> tuple[str, int]:
        args = step.args
        match step.op:
            case "input" if step.name.startswith("#"):
                return self._params[int(step.name[1:])], _ATOM
            case "input":
                return step.name.replace(".", self._member), _ATOM
            case "constant":
                return self._spelling.get(step.name, step.name), _ATOM
            case "number":
                return repr(float(Fraction(step.name))), _ATOM
            case "item":
                return f"{self._operand(args[0], _ATOM)}[{step.name}]", _ATOM
            case "neg":
                return f"-{self._operand(args[0], _ATOM)}", _SIGN
            case "call":
                listed = ", ".join(self._texts[i][0] for i in args)
                return f"{self._spelling.get(step.name, step.name)}({listed})", _ATOM
        strength = _SUM if step.op in "+-" else _PRODUCT
        return (
            f"{self._operand(args[0], strength)} {step.op} {self._operand(args[1], strength + 1)}",
            strength,
        )
