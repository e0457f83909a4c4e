"""Text without what typesets or frames it: Markdown, LaTeX, a console's prompts and comments.

Every line keeps its place, so that a message can name its row.
"""

import re

from lawsmith.fitting.reading.requests import DataRequest, shown, some

# Code fences, and the rules of a Markdown table.
_RULE = re.compile(r"^(?:```.*|[ |:+=-]*(?:---|===)[ |:+=-]*)$", re.MULTILINE)
_GROUP = r"\{(?:[^{}\n]|\{[^{}\n]*\})*\}"
_LATEX = re.compile(
    r"\\begin\{|\\hline|\\\w+rule|&.*\\\\|\\dagger|\\\\\s*$|\$\d.*,.*\$|\d\^\{?[+*]", re.MULTILINE
)
_LATEX_EDITS = [
    (r"(?<!\\)%", "\n%"),
    (rf"\\begin\{{\w+\*?\}}(?:\[.*?\]|{_GROUP})*|\\(?:end|label|cline|[vh]space\*?){_GROUP}", ""),
    (
        r"\\cmidrule(?:\(\w*\))?\{.*?\}|\\(?:hline|\w+rule|centering|small|footnotesize|noindent|bf|it|rm)\b",
        "",
    ),
    (rf"\\multicolumn\{{\d+\}}{_GROUP}", ""),
    (r"\\ddagger\b|\\ddag\b", "‡"),
    (r"\\dagger\b|\\dag\b", "†"),
    (r"\\ast\b|\\star\b", "*"),
    (r"\\times\b", "×"),
    (r"\\geq?\b", "≥"),
    (r"\\leq?\b", "≤"),
    (r"\\infty\b", "inf"),
    (r"\\,(?=\d{3})", "\u2009"),
    (r"\\\\(?:\[.*?\])?|\\q?quad\b|\\[ ,;]|~", " "),
    (r"\\(?:caption|text\w*|math\w+|emph|num)(?=\{)|\$|[{}]|\\(?=[a-zA-Z_%#])", ""),
    (r"\^(?=[-+*†‡](?!\d))", ""),
]
_PROMPTED = re.compile(r"^(?:>|>>>) +[^\W\d]", re.MULTILINE)
_PROMPT = re.compile(r"^(?:>>>|\.\.\.|[>+])(?: +|$)", re.MULTILINE)
_COMMENT = re.compile(r"#(?:[ #]|$)")
_ABRIDGED = re.compile(r"^#.*\d more rows|reached.*max\.print|^[ .]*(?:\.\.\.|…)[ .]*$", re.MULTILINE)
_COLON_NUMBER = re.compile(r"(?<![\d:])\d+:(\d+)(?![\d:])")
#: The marks and the numbers are judged from this many characters.
_START = 20_000


def plain(text: str, request: DataRequest) -> str:
    if "```" in text or "---" in text or "===" in text:
        text = _RULE.sub("", text)
    if _LATEX.search(text[:_START]) and not re.search(r"\$\d[\d.,]*\s*[-,;\t]\s*\$\d", text[:_START]):
        text = "\n".join(_without_latex(line, i, request) for i, line in enumerate(text.split("\n"), 1))
    if _PROMPTED.search(text[:_START]):
        text = _PROMPT.sub("", text)
    if any(sign in text for sign in ("more rows", "max.print", "...", "…")) and (
        cut := _ABRIDGED.search(text)
    ):
        cause = f"{shown(cut[0])} shows that rows were left out in print; save the data to a file"
        raise request.error(cause, text.count("\n", 0, cut.start()) + 1)
    return _without_comments(text, request) if "#" in text else text


def _without_latex(line: str, row: int, request: DataRequest) -> str:
    for pattern, replacement in _LATEX_EDITS:
        line = re.sub(pattern, replacement, line)
        line, _, comment = line.partition("\n")
        if re.search(r"\d", comment):
            request.skip(row, comment)
    return "\t".join(cell.strip() for cell in line.split("&"))


def _without_comments(text: str, request: DataRequest) -> str:
    """A comment above the first number may be the header, as numpy writes it."""
    lines, started, numbered = text.split("\n"), False, []
    for i, line in enumerate(lines):
        if not _COMMENT.match(line):
            started = started or line.lstrip()[:1].isdigit()
        elif (has_number := re.search(r"(?<!\w)\d", line)) or started:
            lines[i] = ""
            request.skipped.append((i + 1, line))
            numbered += [i + 1] if has_number else []
        else:
            lines[i] = line.lstrip("# ")
    if numbered:
        request.note("comments that hold numbers were skipped, in rows {rows}", rows=some(numbered))
    return "\n".join(lines)


def with_decimal_points(text: str, request: DataRequest) -> str:
    """Text copied from a PDF may have a colon for each point. A time of day or a duration never has 8:66."""
    fractions = _COLON_NUMBER.findall(start := text[:_START])
    others = re.findall(r"\d[\d.]*", _COLON_NUMBER.sub("", start))
    no_clock = any(len(digits) != 2 or digits >= "60" for digits in fractions)
    if request.decimal == ":" or (
        no_clock and len(fractions) > len(others) and "." not in "".join(others)[:-1]
    ):
        request.note("the colon was read as the decimal mark")
        return re.sub(r"(?<=\d):(?=\d)", ".", text)
    return text
