"""LaTeX and Sweave text as tokens, in one pass. Comments and verbatim text are settled here."""

from __future__ import annotations

import re
from typing import cast

from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, LexemeKind, balanced

_VERBATIM = "verbatim|Verbatim|lstlisting|minted|alltt|Sinput|Soutput|Scode|CodeInput|CodeOutput|Code"
_HIDDEN = "comment|filecontents|CCSXML"
# Runs of letters are cut short, since a macro may take their letters one at a time.
_TOKENS = rf"""
    (?P<text>[^\W_]{{1,64}}|[^\\{{}}\[\]$&\#%\s])
  | (?P<space>\s++|\\(?=\n|\Z))
  | (?P<sign>[{{}}\[\]$&])
  | (?P<comment>%[^\n]*+(?:\n[ \t]*+(?!\n))?)
  | (?P<verbatim>\\begin[ ]?\{{(?P<name>(?:{_VERBATIM}|{_HIDDEN})\*?)\}})
  | (?P<verb>\\(?:verb\*?|lstinline)(?P<mark>[^A-Za-z\s{{\[])(?P<words>[^\n]{{0,300}}?)(?P=mark))
  | (?P<address>\\(?:url|href)\{{[^{{}}\#\n]*+(?:\#[^\d{{}}\n][^{{}}\n]*+)?\}})
  | (?P<code>\\Sexpr\{{(?:[^{{}}\n]|\{{[^{{}}\n]*+\}})*+\}})
  | (?P<command>\\(?:[A-Za-z@]++|.))
  | (?P<parameter>\#{{1,8}}[1-9]?)
"""
_LATEX = re.compile(_TOKENS, re.VERBOSE)
_SWEAVE = re.compile(r"(?P<chunk>(?<![^\s])<<(?P<options>[^\n]{0,500}?)>>=[^\n]*+) |" + _TOKENS, re.VERBOSE)
_CHUNK_END = re.compile(r"^[ \t]*+(?:@(?![^\s%])[^\n]*+|(?=<<[^\n]*>>=))", re.MULTILINE)
_LISTING_OPTIONS = re.compile(r"(?:\[[^\[\]]*+\])?(?:\{\w*+\})?[ \t]*+\n?")
_HINT = re.compile(r"[%\s]*+lawsmith\s*+:", re.IGNORECASE)
_CHILD = re.compile(r"""\bchild\s*+[=:]\s*+(c\([^()]*+\)|"[^"]*+"|'[^']*+'|[\w./-]++)""")


def hint_in(comment: str) -> str | None:
    match = _HINT.match(comment)
    return " ".join(comment[match.end() :].split()) if match else None


def children(options: str, at: Lexeme) -> list[Lexeme]:
    """The inputs that a chunk's `child` option stands for."""
    match = _CHILD.search(options)
    names = (re.findall(r"""["']([^"']++)["']""", match[1]) or [match[1]]) if match else []
    return [token for name in names for token in at.call(r"\input", name)]


def latex_tokens(text: str, file: str, line: int = 1, *, sweave: bool = False) -> list[Lexeme]:
    tokens: list[Lexeme] = []
    add, position = tokens.append, 0
    pattern = _SWEAVE if sweave else _LATEX
    while match := pattern.match(text, position):
        kind, found, end = match.lastgroup, match[0], match.end()
        if kind == "text":
            add(Lexeme("text", found, file, line))
        elif kind == "command":
            add(Lexeme("command", found, file, line))
        elif kind == "sign":
            add(Lexeme(cast(LexemeKind, found), found, file, line))
        elif kind == "space":
            ends = found.count("\n")
            add(Lexeme("par", " ", file, line + 1) if ends > 1 else Lexeme("space", " ", file, line))
            line += ends
        elif kind == "comment":
            if (hint := hint_in(found)) is not None:
                add(Lexeme("hint", hint, file, line))
            line += found.count("\n")
        elif kind == "parameter":
            add(Lexeme("#", found, file, line))
        elif kind == "verb":
            add(Lexeme("text", match["words"], file, line))
        elif kind == "code":
            add(Lexeme("code", "", file, line))
        elif kind == "verbatim":
            closing = rf"\end{{{match['name']}}}"
            stop = place if (place := text.find(closing, end)) >= 0 else len(text)
            if not re.match(_HIDDEN, match["name"]) and (options := _LISTING_OPTIONS.match(text, end, stop)):
                add(Lexeme("listing", text[options.end() : stop].rstrip(), file, line))
            line += text.count("\n", end, stop)
            end = min(stop + len(closing), len(text))
        elif kind == "chunk":
            last = _CHUNK_END.search(text, end)
            stop, after = last.span() if last else (len(text), len(text))
            add(listing := Lexeme("listing", text[end + 1 : stop].rstrip(), file, line))
            tokens += children(match["options"], listing)
            line += text.count("\n", end, after)
            end = after
        position = end
    return balanced(tokens)
