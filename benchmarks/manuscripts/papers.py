"""Puts a law's formulas into sections and sentences."""

import random
import re
from itertools import zip_longest

import formulas
from expressions import Node, has, name, parse, replaced, size, substitute, tidy, varies, walk
from formulas import Formula, defining, settled
from laws import WEIGHT, Law, competitor, random_law
from layout import Link, Manuscript
from notation import Notation
from prose import LANGUAGES, NOUNS, REMARKS, SENTENCES
from truths import Reference

SECTIONS = {
    "reliability": formulas.reliability,
    "quantiles": formulas.quantiles,
    "expansions": formulas.expansions,
    "moments": formulas.moments,
    "entropy heading": formulas.entropy,
    "order statistics": formulas.order_statistics,
    "estimation": formulas.estimation,
}
TRANSLATED = {"exponential": ("exponencial",) * 2, "log-logistic": ("log-logística",) * 2}


class Author:
    def __init__(self, rng: random.Random, plain: bool = False, remarks: int = 1) -> None:
        """`remarks` is how many sentences of plain prose open each section."""
        self.rng, self.remarks = rng, remarks
        self.language = 0 if plain else LANGUAGES.index(rng.choice(["en", "en", "en", "pt", "es"]))
        self.notation = Notation(rng)
        self.paper = Manuscript(rng, self.notation.macros, plain)
        self.ranges_in_display = rng.random() < 0.5
        self.abbreviates = rng.random() < 0.4
        self.weights = rng.choice(["before", "after", "after", "written out"])
        #: The display that defines the law under discussion.
        self.ref: str | None = None
        self.short: dict[Node, Node] = {}
        self.explained: set[Node] = set()

    def title(self, law: Law) -> str:
        text = law.names[self.language]
        for word, others in TRANSLATED.items():
            text = text.replace(word, (word, *others)[self.language])
        return re.sub(r" G$", "-G", text)

    def words(self, key: str, law: Law | None = None, kind: str = "cdf", **values: str) -> str:
        x, letters = self.notation.letters["x"], self.notation.letters
        functions = {key: f"{letter}({x})" for key, letter in self.notation.functions.items()}
        noun = NOUNS.get(kind, ("",) * 3)[self.language]
        return self.rng.choice(SENTENCES[key][self.language].split("|")).format(
            law=self.title(law) if law else "",
            noun=self.rng.choice(noun.split("|")),
            ref=self.ref or SENTENCES["above"][self.language],
            X=self.notation.variable,
            m=letters["m"],
            sample=rf"{x}_1, \ldots, {x}_n",
            equation=f"{functions['F']} = {letters['u']}",
            **functions,
            **values,
        )

    def section(self, title: str, level: int) -> None:
        self.paper.heading(title, level)
        self.paper.text(" ".join(self.rng.choices(REMARKS[self.language].split("|"), k=self.remarks)))
        self.paper.put("")

    def listed(self, items: list[str]) -> str:
        *first, last = (f"${item}$" for item in items)
        return f"{', '.join(first)} {self.words('and')} {last}" if first else last

    def ranges(self, formula: Formula, law: Law, generic: bool) -> list[str]:
        letters, latex = self.notation.letters, self.notation.latex
        x, d = letters["x"], letters["d"]
        if not formula.truth:
            support = {"positive": f"{x} > 0", "unit": f"0 < {x} < 1", "count": rf"{x} = 0, 1, 2, \ldots"}
            domains = [domain.text.replace("#", letters[p]) for p, domain in law.params.items()]
            return domains if generic else [support[law.support], *domains]
        remarks = {
            "|z|<1": "|z| < 1",
            "|t|<1": f"|{letters['t']}| < 1",
            "j>=0": rf"{letters['j']} \geq 0",
            "d>0": rf"{d} > 0,\ {d} \neq 1",
            "d=2,3": rf"{d} = 2, 3, \ldots",
        }
        found = [remarks[formula.remark]] if formula.remark else []
        if formula.kind == "quantile":
            found.append(f"0 < {letters['u']} < 1")
        if formula.kind in ("inversion step", "quantile", "median") and law.params.get("a") == WEIGHT:
            found.append(rf"{letters['a']} \neq 0")
        for low, high in formula.bounds:
            found.append(
                f"{latex(high)} > {latex(low)}" if low.op == "num" else f"{latex(low)} < {latex(high)}"
            )
        return found

    def abbreviations(self, law: Law) -> dict[Node, Node]:
        """Letters for the baseline's survival function, and for a part that the cdf and pdf share."""
        shared = [part for part in walk(tidy(law.cdf)) if part in walk(tidy(law.pdf)) and varies(part)]
        parts = [part for part in shared if part.op in ("exp", "pow", "add") and 4 < size(part) < 20]
        found = {name("Gbar"): parse("1-G(x)")}
        if parts:
            part = self.rng.choice(parts)
            found |= {name("v"): part, name("vi"): substitute(part, x=name("xi"))}
        return found

    def abbreviated(self, e: Node) -> tuple[Node, list[tuple[Node, Node]]]:
        """The shorter formula, and the letters that it is the first to use."""
        new = []
        for letter, meaning in self.short.items():
            if meaning != e and meaning in walk(e) and not has(e, "Int", "oo"):
                e = replaced(e, meaning, letter)
                new += [] if letter in self.explained else [(letter, meaning)]
                self.explained.add(letter)
        return e, new

    def state(self, formula: Formula, law: Law, lead: str, role: str = "", continued: bool = False) -> None:
        """`role` is empty for the paper's own law, or else family, baseline or competitor."""
        notation, paper = self.notation, self.paper
        kind = "pmf" if formula.kind == "pdf" and law.support == "count" else formula.kind
        params = [p for p in law.params if p not in formula.fixed]
        if formula.left:
            left = notation.latex(formula.left)
        elif role == "baseline":
            left = notation.latex(parse("G(x)" if kind == "cdf" else "g(x)"))
        else:
            left = notation.label(kind, params, formula.letters)
        *earlier, last = formula.links
        own = role in ("", "family") and not formula.fixed
        last, where = self.abbreviated(last) if own else (last, [])
        if has(last, "w") and law.weight and name("w") not in self.explained:
            self.explained.add(name("w"))
            if self.weights == "before":
                paper.text(self.words("weights"))
                weights = Link([notation.latex(law.weight)], "definition", "weights")
                paper.display(notation.letters["w"], [weights], ".")
            else:
                where.append((name("w"), law.weight))

        what = " ".join(filter(None, ["sub-model" if formula.fixed else role, kind]))
        truth = "fails" if formula.slip else "holds" if formula.truth else "definition"
        links = [Link(notation.rows(e), "holds", f"{what}, earlier link") for e in earlier]
        links.append(Link(notation.rows(last), truth, what, formula.slip))
        if formula.generic:
            generic = notation.latex(formula.generic)
            if law.support == "count":
                generic = generic.replace(notation.latex(parse("f(x)")), notation.label("pmf", []))
            links.insert(0, Link([generic], "definition", f"{what} in general"))
        ranges = self.ranges(formula, law, role == "family")
        inline = formula.truth and len(links) == 1 and size(last) < 24 and self.rng.random() < 0.2
        shown = ""
        if ranges and self.ranges_in_display and not inline:
            shown, ranges = r", \quad " + r",\; ".join(ranges), []
        stop = "," if ranges or where else "" if continued else "."
        words = {"law": law, "kind": kind}
        fixed = ", ".join(f"{notation.letters[p]} = {at}" for p, at in formula.fixed.items())
        if lead:
            paper.text(self.words(lead, fixed=fixed, **words))
        if inline:
            paper.keyed([f"${left} = {links[0].rows[0]}${stop}"], links[0])
        else:
            ref = paper.display(left, links, shown + stop, numbered=not formula.truth)
            if not formula.truth:
                self.ref = ref
        if ranges:
            paper.text(f"{self.words('for')} {self.listed(ranges)}{',' if where else '.'}")
        if where:
            meanings = self.listed([f"{notation.latex(letter)} = {notation.latex(e)}" for letter, e in where])
            paper.keyed([f"{self.words('where')} {meanings}."], Link([], "definition", "abbreviation"))
        if kind == "quantile" and has(last, "W"):
            paper.text(self.words("lambert"))

    def define(self, reference: Reference, law: Law, lead: str, role: str = "") -> None:
        first, second = (settled(formula, reference, self.rng) for formula in defining(reference, law))
        self.state(first, law, lead, role)
        self.state(second, law, "corresponding", role)
        self.paper.put("")

    def introduce(self, reference: Reference) -> None:
        law, rng = reference.law, self.rng
        if not (law.family and law.baseline):
            self.define(reference, law, "defined")
            return
        self.define(reference, law.family, "family", "family")
        family = self.ref
        if law.family.quantile and rng.random() < 0.4:
            quantile = Formula("quantile", (law.family.quantile,), reference.quantile)
            self.state(settled(quantile, reference, rng), law.family, "corresponding", "family")
        self.define(Reference(law.baseline, rng), law.baseline, "baseline", "baseline")
        self.ref = family
        self.define(reference, law, "inserted")

    def tabulate(self, reference: Reference, kind: str) -> None:
        law, big = reference.law, self.notation.variable
        columns = ["Q(0.25)", "Q(0.5)", "Q(0.75)"] if kind == "quantile" else [f"E({big})", f"E({big}^2)"]
        rows = [
            Link(row.params + row.cells, "fails" if row.slip else "holds", f"{kind} table", row.slip)
            for row in formulas.table(reference, kind, self.rng)
        ]
        header = [*(self.notation.letters[p] for p in law.params), *columns]
        self.paper.table(self.words(f"{kind} table", law), header, rows)

    def study(self, law: Law, short: bool = False) -> None:
        """Everything about one law. A short study has closed forms only, and few of them."""
        rng, reference = self.rng, Reference(law, self.rng)
        self.short, self.explained = self.abbreviations(law) if self.abbreviates else {}, set()
        self.section(self.words("model", law), 1)
        self.introduce(reference)
        for formula in formulas.special_case(reference, rng):
            self.state(settled(formula, reference, rng), law, "special")
        self.paper.continue_in("properties")
        for heading in ("reliability", "quantiles", "estimation") if short else SECTIONS:
            stated = list(SECTIONS[heading](reference, rng))[: 3 if short else None]
            if not stated:
                continue
            self.section(self.words(heading), 2)
            previous = ""
            for formula, following in zip_longest(stated, stated[1:]):
                lead = formula.kind if formula.kind in SENTENCES else "stated"
                if formula.kind == previous:
                    lead = "next step" if formula.left else ""
                continued = bool(following) and following.kind == formula.kind == "inversion step"
                formula = settled(formula, reference, rng, self.weights != "written out")
                self.state(formula, law, lead, continued=continued)
                previous = formula.kind
            if heading in ("quantiles", "moments") and not short and rng.random() < 0.25:
                self.tabulate(reference, heading.removesuffix("s"))
        self.paper.continue_in(None)
        other = None if short or rng.random() < 0.4 else competitor(rng, law)
        if other:
            self.section(self.words("comparison"), 2)
            self.define(Reference(other, rng), other, "competitor", "competitor")
            self.paper.text(self.words("criterion"))
            self.paper.display("AIC", [Link([f"2K - 2 {self.notation.log} L"], "definition", "AIC")], ".")

    def open(self, law: Law) -> None:
        self.paper.begin(self.words("title", law))
        self.section(self.words("introduction"), 1)


def manuscript(seed: int, index: int, short: bool = False) -> Manuscript:
    """Each has its own random stream, so that one can be written without those before it."""
    rng = random.Random(f"{seed}/{index}")
    law, author = random_law(rng), Author(rng)
    author.open(law)
    author.study(law, short)
    author.paper.end()
    return author.paper


def long_manuscript(seed: int, displays: int) -> Manuscript:
    """Studies one law after another until there are that many displays."""
    rng = random.Random(f"{seed}/long")
    law, author = random_law(rng), Author(rng, plain=True, remarks=17)
    author.open(law)
    while author.paper.displays < displays:
        author.study(law, short=displays - author.paper.displays < 15)
        law = random_law(rng)
    author.paper.end()
    return author.paper
