"""One author's habits, and formulas in LaTeX as that author would type them."""

import random
import re

from expressions import ONE, Node, has, number, size, varies

GREEK = [r"\alpha", r"\beta", r"\lambda", r"\theta", r"\gamma", r"\sigma", r"\phi", r"\eta"]
MACROS = {
    r"\al": r"\newcommand{\al}{\alpha}",
    r"\lam": r"\def\lam{\lambda}",
    r"\tht": r"\newcommand{\tht}{\theta}",
    r"\e": r"\newcommand{\e}{\mathrm{e}}",
    r"\pd": r"\newcommand{\pd}[2]{\frac{\partial #1}{\partial #2}}",
}
SHORT = {r"\alpha": r"\al", r"\lambda": r"\lam", r"\theta": r"\tht"}
HALF = Node("div", (ONE, number(2)))


def joined(parts: list[str]) -> str:
    return " ".join(part for part in parts if part)


def depth(e: Node) -> int:
    return (e.op == "add") + max(map(depth, e.args), default=0)


class Notation:
    def __init__(self, rng: random.Random) -> None:
        pick = rng.choice
        self.macros = rng.random() < 0.35
        pool = rng.sample(GREEK[:4], 4) if rng.random() < 0.5 else rng.sample([*GREEK, "a", "b", "c"], 4)
        pool = [SHORT.get(letter, letter) for letter in pool] if self.macros else pool
        x = pick("xxxty")
        self.variable = x.upper()
        self.letters = dict(zip("abks", pool, strict=True)) | {
            "x": x,
            "xi": pick([f"{x}_i", f"{x}_{{i}}"]),
            "t": "s" if x == "t" else "t",
            "u": pick("uupq"),
            "j": pick("jjk"),
            "m": pick("iir"),
            "d": pick([r"\delta", r"\rho", r"\nu"]),
            "oo": r"\infty",
            "pi": r"\pi",
        }
        self.letters["w"] = pick(["w", "v", r"\omega"]) + "_" + self.letters["j"]
        self.letters["v"] = pick(["z", "A", r"\xi"])
        self.letters["vi"] = self.letters["v"] + "_i"
        # Some authors keep F for the baseline, and call the new law G.
        self.functions = dict(zip("FfGg", "GgFf" if rng.random() < 0.2 else "FfGg", strict=True))
        self.letters["Gbar"] = rf"\bar{{{self.functions['G']}}}({x})"
        self.e = r"\e" if self.macros else pick(["e", "e", "e", r"{\rm e}", r"\mathrm{e}"])
        self.longest_power_of_e = pick([0, 12, 12, 99])
        self.log = pick([r"\log", r"\ln"])
        self.bare_log = rng.random() < 0.6
        self.frac = pick([r"\frac", r"\frac", r"\dfrac"])
        self.slash = rng.random() < 0.3
        self.slash_in_powers = rng.random() < 0.65
        self.pairs = pick([["()"], ["()", "[]"], ["()", "[]", "{}"], ["()", "{}", "[]"]])
        self.sizing = pick(["left", "left", "tall", "big"])
        self.binomial = pick([r"\binom{%s}{%s}", r"\binom{%s}{%s}", r"{%s \choose %s}"])
        self.differential = pick([r"\,d", " d", r"\,\mathrm{d}"])
        self.limits = pick(["", "", r"\limits"])
        self.roots = rng.random() < 0.6
        self.subscript = pick(["", "", "", f"_{{{self.variable}}}"])
        self.separator = pick(["", "", ";", ";", r" \mid ", ","])
        self.labels = self.draw_labels(rng)

    def draw_labels(self, rng: random.Random) -> dict[str, str]:
        """# stands for a function's arguments, and <1> and <2> for the parameters of a derivative."""
        pick, big = rng.choice, self.variable
        cdf, pdf = self.functions["F"], self.functions["f"]
        u, m, t, d = (self.letters[key] for key in "umtd")
        expect, ell = pick(["E", "E", r"\mathbb{E}"]), pick([r"\ell", r"\ell", "l", rf"{self.log} L"])
        hazard = pick(["h", "h", "r", r"\tau"])
        partial = rf"\pd{{{ell}}}{{<1>}}" if self.macros else rf"\frac{{\partial {ell}}}{{\partial <1>}}"
        return {
            "cdf": f"{cdf}#",
            "pdf": f"{pdf}#",
            "pmf": pick([f"{pdf}#", f"P({big} = {self.letters['x']})"]),
            "series": f"{pdf}#",
            "survival": pick(["S", "S", "R", rf"\bar {cdf}", rf"\overline{{{cdf}}}"]) + "#",
            "hazard": hazard + "#",
            "reversed hazard": pick([letter for letter in ("r", r"\tau") if letter != hazard]) + "#",
            "cumulative hazard": pick(["H", r"\Lambda"]) + "#",
            "quantile": pick([f"Q({u})", f"Q({u})", f"{self.letters['x']}_{u}", f"{cdf}^{{-1}}({u})"]),
            "median": pick(["M", r"\mathrm{Median}", "Q(0.5)", f"{self.letters['x']}_{{0.5}}"]),
            "moment": pick(
                [r"\mu'_r", r"\mu_{r}^{\prime}", f"{expect}({big}^r)", rf"\mu'_r = E[{big}^{{r}}]"]
            ),
            "mean": pick([f"{expect}({big})", r"\mu'_1", rf"\mu = {expect}({big})"]),
            "variance": pick([f"Var({big})", rf"\mathrm{{Var}}({big})", f"V({big})"]),
            "mgf": pick([f"M_{big}({t})", f"M({t})", f"{expect}(e^{{{t}{big}}})"]),
            "pgf": pick([f"P_{big}({t})", f"{expect}({t}^{big})"]),
            "entropy": pick([f"I_R({d})", f"H_{{{d}}}({big})", f"I_{{{d}}}"]),
            "order statistic": pick([f"{pdf}_{{{m}:n}}", f"{pdf}_{{{big}_{{({m})}}}}"])
            + f"({self.letters['x']})",
            "minimum": f"{pdf}_{{1:n}}({self.letters['x']})",
            "log-likelihood": ell + pick(["", "(<all>)"]),
            "score": pick([partial, partial, "U_{<1>}"]),
            "second derivative": rf"\frac{{\partial^2 {ell}}}{{\partial <1> \partial <2>}}",
            "repeated derivative": rf"\frac{{\partial^2 {ell}}}{{\partial <1>^2}}",
        }

    def label(self, kind: str, params: list[str], by: tuple[str, ...] = ()) -> str:
        text = self.labels["repeated derivative" if len(by) == 2 and by[0] == by[1] else kind]
        listed = ", ".join(self.letters[p] for p in params)
        arguments = self.letters["x"] + (self.separator + listed if self.separator and params else "")
        for place, letter in enumerate(by, 1):
            text = text.replace(f"<{place}>", self.letters[letter])
        return text.replace("#", f"{self.subscript}({arguments})").replace("<all>", listed)

    def bracket(self, e: Node, small: bool) -> str:
        text = self.latex(e, small)
        pair = self.pairs[max(0, depth(e) - 1) % len(self.pairs)]
        left, right = (r"\{", r"\}") if pair == "{}" else pair
        if size(e) < 5 and "frac" not in text:
            return f"({text})"
        if self.sizing == "big" and not small:
            return rf"\Big{left}{text}\Big{right}"
        if self.sizing == "left" or re.search(r"frac|\\sum|\\int", text):
            return rf"\left{left}{text}\right{right}"
        return left + text + right

    def factors(self, parts: tuple[Node, ...], small: bool) -> str:
        found = []
        for place, part in enumerate(parts, 1):
            if part.op in ("add", "neg", "div") or (part.op in ("Sum", "Int") and place < len(parts)):
                found.append(self.bracket(part, small))
            elif part.op == "log" and place < len(parts):
                found.append(self.log + self.bracket(part.args[0], small))
            else:
                text = self.latex(part, small)
                found.append(rf"\cdot {text}" if found and text[0].isdigit() else text)
        return joined(found)

    def quotient(self, top: Node, bottom: Node, small: bool) -> str:
        parts = top.args if top.op == "mul" else (top,)
        # A constant fraction stands in front of the long factors.
        long = [part.op != "fact" and (size(part) > 6 or varies(part)) for part in parts]
        cut = long.index(True) if size(top) > 7 and size(bottom) < 14 and any(long) else len(parts)
        if cut < len(parts) and not varies(bottom) and (len(parts) > 1 or top.op != "add") and not small:
            front = Node("mul", parts[:cut]) if cut > 1 else parts[0] if cut else ONE
            fraction = f"{self.frac}{{{self.latex(front)}}}{{{self.latex(bottom)}}}"
            return joined([fraction, self.factors(parts[cut:], small)])
        short = size(top) + size(bottom) < 9 and not has(top, "log", "asin")
        if short and (self.slash_in_powers if small else self.slash):
            above = self.bracket(top, small) if top.op == "add" else self.latex(top, small)
            below = self.bracket(bottom, small) if bottom.op in ("add", "mul") else self.latex(bottom, small)
            return f"{above}/{below}"
        return (
            r"\frac" if small else self.frac
        ) + f"{{{self.latex(top, small)}}}{{{self.latex(bottom, small)}}}"

    def signed(self, term: Node, small: bool = False) -> str:
        text = self.latex(term, small)
        return f"- {text[1:]}" if term.op == "neg" else f"+ {text}"

    def latex(self, e: Node, small: bool = False) -> str:
        """`small` is true inside an exponent."""
        args = e.args
        match e.op:
            case "num":
                return str(e.value)
            case "name":
                return self.letters.get(str(e.value), str(e.value))
            case "neg":
                return "-" + (self.bracket if args[0].op == "add" else self.latex)(args[0], small)
            case "add":
                parts = [self.latex(args[0], small), *(self.signed(term, small) for term in args[1:])]
                return (
                    "".join(re.sub(r"^([+-]) ", r"\1", p) for p in parts) if size(e) < 12 else joined(parts)
                )
            case "mul":
                return self.factors(args, small)
            case "div":
                return self.quotient(*args, small)
            case "pow" if args[1] == HALF and self.roots:
                return rf"\sqrt{{{self.latex(args[0], small)}}}"
            case "pow":
                plain = args[0].op in ("name", "num", *self.functions)
                base, exponent = (
                    (self.latex if plain else self.bracket)(args[0], small),
                    self.latex(args[1], True),
                )
                return f"{base}^{exponent}" if exponent in "23456789" else f"{base}^{{{exponent}}}"
            case "exp" if size(e) <= self.longest_power_of_e:
                return f"{self.e}^{{{self.latex(args[0], True)}}}"
            case "log" if self.bare_log and not args[0].args:
                return f"{self.log} {self.latex(args[0])}"
            case "exp" | "log" | "sin" | "cos" | "asin" | "W":
                word = {"log": self.log, "asin": r"\arcsin", "W": "W_{-1}"}.get(e.op, "\\" + e.op)
                return word + self.bracket(args[0], small)
            case "fact":
                return (f"({self.latex(args[0])})" if args[0].args else self.latex(args[0])) + "!"
            case "binom":
                return self.binomial % tuple(map(self.latex, args))
            case "Sum" | "Int":
                body = (self.bracket if args[0].op in ("add", "neg") else self.latex)(args[0], small)
                letter, first, last = map(self.latex, args[1:])
                if e.op == "Sum":
                    return rf"\sum{self.limits}_{{{letter}={first}}}^{{{last}}} {body}"
                return rf"\int_{{{first}}}^{{{last}}} {body}{self.differential}{letter}"
        words = {"gamma": r"\Gamma", "beta": "B", "Ginv": self.functions["G"] + "^{-1}"} | self.functions
        inner = ", ".join(self.latex(arg, small) for arg in args)
        return words[e.op] + (rf"\left({inner}\right)" if "frac" in inner else f"({inner})")

    def rows(self, e: Node, width: int = 48) -> list[str]:
        """The formula, broken between terms or factors where it has more than `width` nodes."""
        if e.op not in ("add", "mul") or size(e) <= width:
            return [self.latex(e)]
        groups: list[list[Node]] = [[]]
        for arg in e.args:
            used = sum(map(size, groups[-1]))
            if used > 8 and used + size(arg) > width:
                groups.append([])
            groups[-1].append(arg)
        if e.op == "mul":
            first, *rest = (self.factors(tuple(group), False) for group in groups)
            return [first, *(rf"\times {row}" for row in rest)]
        first = joined([self.latex(groups[0][0]), *map(self.signed, groups[0][1:])])
        return [first, *(joined([*map(self.signed, group)]) for group in groups[1:])]
