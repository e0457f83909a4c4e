"""The files of a report, made from templates and kept in memory until all are ready."""

from __future__ import annotations

import re
import traceback
import unicodedata
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from lawsmith.common.errors import InputError
from lawsmith.derivations.catalogue import suggestion
from lawsmith.reports.figures.charts import Chart, drawn
from lawsmith.reports.latex.escaping import Tex, escaped, joined
from lawsmith.reports.latex.tables import Tabular, laid_out

TEMPLATES = Path(__file__).parent / "templates"
_SUFFIX = ".tex.j2"
#: A thesis that keeps the report in a folder of its own defines this as that folder's path.
_PREFIX = "\\providecommand{\\lawsmithdir}{}%\n"
#: Keeps paths short enough for every system.
_LONGEST_NAME = 60


class Fragment(Tex):
    """The command that inputs a file. `label` is what to refer to it by."""

    label: Tex


class Document:
    def __init__(self, templates: Path | None = None) -> None:
        """`templates` is a folder whose files take the place of ours of the same name."""
        self.files: dict[str, str | bytes] = {}
        self._taken: set[str] = set()
        if templates is not None:
            _check(templates)
        self._custom = templates
        folders = jinja2.FileSystemLoader([*filter(None, [templates]), TEMPLATES], encoding="utf-8-sig")
        originals = jinja2.PrefixLoader({"default": jinja2.FileSystemLoader(TEMPLATES)})
        # LaTeX is full of jinja's usual delimiters.
        self._environment = SandboxedEnvironment(
            "<%", "%>", "<<", ">>", "<#", "#>",
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            undefined=jinja2.StrictUndefined,
            finalize=escaped,
            loader=jinja2.ChoiceLoader([originals, folders]),
        )  # fmt: skip
        self._environment.filters["join"] = joined
        for name in (path.name for path in templates.glob(f"*{_SUFFIX}")) if templates else ():
            self._guarded(name, None)

    def rendered(self, template: str, /, **context: Any) -> Tex:
        return Tex(re.sub(r"\n{3,}", "\n\n", self._guarded(template + _SUFFIX, context)).strip("\n"))

    def _guarded(self, name: str, context: dict[str, Any] | None) -> str:
        """Load a template and, given a context, fill it. A fault in a user's template gets one line."""
        try:
            template = self._environment.get_template(name)
            return "" if context is None else template.render(context)
        except jinja2.TemplateSyntaxError as error:
            raise InputError(f"{error.filename}, line {error.lineno}: {error.message}") from None
        except Exception as error:
            if self._custom is None or not (self._custom / name).exists():
                raise
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename.endswith(_SUFFIX)]
            place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else self._custom / name
            raise InputError(f"{place}: {type(error).__name__}: {error}") from None

    def write(self, path: str, template: str, /, **context: Any) -> None:
        text = self.rendered(template, **context)
        self.files[path] = (_PREFIX if r"\lawsmithdir" in text else "") + text + "\n"

    def section(self, name: str, template: str, /, **context: Any) -> Fragment:
        return self._fragment("sections", self._unique("sections", name), template, context)

    def table(self, name: str, table: Tabular) -> Fragment:
        context = {"table": table, "parts": laid_out(table)}
        return self._fragment("tables", self._unique("tables", name), "table", context)

    def figure(self, name: str, chart: Chart, caption: str) -> Fragment | None:
        """None for a chart with no panel."""
        if not chart:
            return None
        stem = self._unique("figures", name)
        file = f"figures/{stem}.pdf"
        self.files[file] = drawn(chart)
        return self._fragment("figures", stem, "figure", {"file": Tex(file), "caption": caption})

    def label(self, kind: str, name: str) -> Tex:
        """A new label."""
        return Tex(f"{kind}:{self._unique(kind, name)}")

    def _fragment(self, folder: str, stem: str, template: str, context: dict[str, Any]) -> Fragment:
        fragment = Fragment(f"\\input{{\\lawsmithdir {folder}/{stem}}}")
        fragment.label = Tex(f"{folder[:3]}:{stem}")
        self.write(f"{folder}/{stem}.tex", template, label=fragment.label, **context)
        return fragment

    def _unique(self, folder: str, name: str) -> str:
        """A file name that is safe in TeX and on every system, whatever the user called the thing."""
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
        stem = found = "-".join(re.findall("[a-z0-9]+", plain))[-_LONGEST_NAME:].strip("-") or "part"
        count = 1
        while f"{folder}/{found}" in self._taken:
            count += 1
            found = f"{stem}-{count}"
        self._taken.add(f"{folder}/{found}")
        return found


def _check(templates: Path) -> None:
    known = sorted(path.name for path in TEMPLATES.iterdir())
    if not templates.is_dir():
        raise InputError(f"the templates' folder {templates} does not exist; ours are in {TEMPLATES}")
    given = sorted(path.name for path in templates.iterdir())
    if not set(given) & set(known):
        hint = suggestion(given[0] if given else "", known)
        raise InputError(f"{templates} holds no file that is named as one of our templates; {hint}")
