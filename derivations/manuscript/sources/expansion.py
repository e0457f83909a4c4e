"""Replacing macros, inputs and conditionals, so that only the commands of `vocabulary` have a meaning."""

from __future__ import annotations

import posixpath
from collections.abc import Callable

from lawsmith.common.errors import InputError
from lawsmith.derivations.manuscript.sources import limits, macros, vocabulary
from lawsmith.derivations.manuscript.sources.inputs import InputFiles
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, spelling
from lawsmith.derivations.manuscript.sources.macros import TexMacro
from lawsmith.derivations.manuscript.sources.pending import PendingTokens, weight
from lawsmith.derivations.manuscript.sources.vocabulary import commands, kind_of

_PACKAGES = commands("usepackage RequirePackage")
_CLASSES = commands("documentclass documentstyle LoadClass")
#: These start with "if", but no `\fi` ends them.
_NOT_CONDITIONALS = commands("iff ifthenelse ifdef ifundef ifstrequal ifstrempty iftoggle ifbool ifblank")
_KNOWN_ENVIRONMENTS = (
    vocabulary.DISPLAYS
    | vocabulary.TABULARS.keys()
    | vocabulary.TABLE_FLOATS
    | vocabulary.FIGURE_FLOATS
    | vocabulary.UNREAD
    | vocabulary.names("document subequations itemize enumerate cases array split aligned appendices")
)
#: Environments that are opened by a command, as in `\equation ... \endequation`.
_BARE = vocabulary.names("equation eqnarray align gather multline displaymath")
_NUMBERING = commands("numberwithin counterwithin counterwithout @addtoreset")
_COUNTERS = vocabulary.names("equation table figure chapter section subsection subsubsection")
_LONGEST_FORMAT = 200


def _is_conditional(token: Lexeme) -> bool:
    return token.kind == "command" and token.text.startswith(r"\if") and token.text not in _NOT_CONDITIONALS


class MacroExpander:
    def __init__(self, inputs: InputFiles) -> None:
        self.inputs = inputs
        self.pending = PendingTokens(Lexeme("space", "", inputs.shown(inputs.main), 1))
        self.done: list[Lexeme] = []
        self.macros: dict[str, TexMacro] = {}
        self.environments: dict[str, tuple[TexMacro, TexMacro]] = {}
        self.switches = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
        #: For each open conditional, whether its first branch is known to be the one taken.
        self.conditionals: list[bool] = []
        #: For each open group, the macros that it redefined, as they were.
        self.groups: list[dict[str, TexMacro]] = []
        #: The files being read, each with the height of the stack below it.
        self.open_files: list[tuple[int, str]] = [(0, inputs.main)]
        self.styles: set[str] = set()
        self.in_style = self.in_document = False
        #: Tokens below this height of the stack come straight from a file.
        self.source_height = 0
        self.declarations: dict[str, Callable[[Lexeme], None]] = {
            **dict.fromkeys(macros.DEFINING, self._define),
            **dict.fromkeys(macros.COPYING, self._copy),
            **dict.fromkeys(macros.ENVIRONMENT_DEFINING, self._define_environment),
            **dict.fromkeys(_PACKAGES | _CLASSES, self._use_styles),
            r"\newif": self._define_switch,
        }
        self.actions: dict[str, Callable[[Lexeme], None]] = {
            **self.declarations,
            **dict.fromkeys(vocabulary.INPUTS | vocabulary.IMPORTS, self._input),
            **dict.fromkeys(macros.VALUE_TESTS, lambda token: macros.choose_branch(token.text, self.pending)),
            **dict.fromkeys((r"\begin", r"\end"), self._environment),
            **dict.fromkeys((r"\else", r"\fi"), self._end_branch),
            **{"\\" + name: self._bare_environment for name in _BARE},
            **{r"\end" + name: self._bare_environment for name in _BARE},
            **dict.fromkeys(commands("relax protect xspace expandafter global long"), lambda token: None),
            r"\endinput": self._end_input,
            r"\if": self._compare,
        }

    def expand(self, tokens: list[Lexeme]) -> list[Lexeme]:
        pending, stack, done = self.pending, self.pending.stack, self.done
        pending.push(tokens)
        self.source_height = len(stack)
        while stack:
            token = stack.pop()
            while len(stack) < self.open_files[-1][0]:
                self.open_files.pop()
            if token.kind == "command" or token.kind == "fixed":
                if len(stack) < self.source_height:
                    self.source_height = len(stack)
                    pending.start_use(token)
                self._command(token)
                done += pending.hints
                pending.hints.clear()
                continue
            if token.kind == "{" or token.kind == "}":
                self._group(opens=token.kind == "{")
            done.append(token)
        return done

    def _command(self, token: Lexeme) -> None:
        name = token.text
        if token.kind == "command" and name in self.macros:
            self._replace(self.macros[name], token)
        elif name in self.actions:
            self.actions[name](token)
        elif name in self.switches:
            self._branch(self.switches[name])
        elif _is_conditional(token):
            # Only TeX could tell which branch is printed, so both are read.
            self.conditionals.append(False)
        elif name.endswith("true") and rf"\if{name[1:-4]}" in self.switches:
            self.switches[rf"\if{name[1:-4]}"] = True
        elif name.endswith("false") and rf"\if{name[1:-5]}" in self.switches:
            self.switches[rf"\if{name[1:-5]}"] = False
        else:
            self.done.append(token if token.kind == "command" else token.beside("command", name))

    def _replace(self, macro: TexMacro, use: Lexeme) -> None:
        result = macro.replacement(use, self.pending)
        self.source_height = min(self.source_height, len(self.pending.stack))
        self.pending.push(result)

    def _group(self, *, opens: bool) -> None:
        if opens:
            self.groups.append({})
        elif self.groups:
            self.macros.update(self.groups.pop())

    def _set(self, name: str, macro: TexMacro | None, *, local: bool = True) -> None:
        if not name.startswith("\\") or name in vocabulary.STRUCTURAL or name in self.declarations:
            return
        if self.in_style and vocabulary.is_standard(name):
            return
        # A first definition outlives its group, which may be the argument of a command that we do not know.
        if local and self.in_document and self.groups and name in self.macros:
            self.groups[-1].setdefault(name, self.macros[name])
        if macro is None or macro.is_program():
            self.macros.pop(name, None)
        else:
            self.macros[name] = macro

    def _define(self, token: Lexeme) -> None:
        name, macro = macros.read_definition(token, self.pending)
        if macro and name.startswith(r"\the") and name[4:] in _COUNTERS:
            if not (self.in_style and self.conditionals):
                form = spelling(list(macro.body))[:_LONGEST_FORMAT]
                self.done.append(token.beside("format", f"{name[4:]}={form}"))
        elif not token.text.lower().startswith(r"\provide") or not (
            name in self.macros or vocabulary.is_standard(name)
        ):
            self._set(name, macro, local=token.text not in (r"\gdef", r"\xdef"))

    def _copy(self, token: Lexeme) -> None:
        name = self.pending.word()
        self.pending.take("=")
        meaning = self.pending.argument()
        original = spelling(meaning)
        if original in self.switches:
            self.switches[name] = self.switches[original]
        elif original in self.macros:
            self.pending.spend(weight(self.macros[original].body))
            self._set(name, self.macros[original])
        elif original in (r"\relax", r"\undefined") or "@" in original:
            self._set(name, None)
        else:
            fixed = (old.beside("fixed", old.text) if old.kind == "command" else old for old in meaning)
            self._set(name, TexMacro(tuple(fixed)))

    def _define_switch(self, token: Lexeme) -> None:
        name = self.pending.word()
        if not self.in_style:
            self.switches[name] = False

    def _define_environment(self, token: Lexeme) -> None:
        self.pending.take("*")
        name, parameters = self.pending.word(), macros.counted_parameters(self.pending)
        opening = TexMacro(tuple(self.pending.argument()), parameters)
        closing = TexMacro(tuple(self.pending.argument()))
        if not (name in _KNOWN_ENVIRONMENTS or kind_of(name) or opening.is_program() or closing.is_program()):
            self.environments[name] = (opening, closing)

    def _environment(self, token: Lexeme) -> None:
        opens = token.text == r"\begin"
        name = self.pending.word() if self.pending.peek() == "{" else ""
        if name in self.environments:
            self._replace(self.environments[name][not opens], token)
        elif name == "document" and not opens:
            self.pending.stack.clear()
        elif name:
            self.done.append(token.beside("begin" if opens else "end", name))
            if name == "document":
                self.in_document = True
            else:
                self._group(opens=opens)

    def _bare_environment(self, token: Lexeme) -> None:
        name = token.text[1:].removeprefix("end") + "*" * self.pending.take("*")
        self.done.append(token.beside("end" if token.text.startswith(r"\end") else "begin", name))

    def _compare(self, token: Lexeme) -> None:
        """`\\if0` hides text, and journals' templates have `\\if1\\blind`."""
        words = [self.pending.word() for _ in range(2)]
        self.pending.spend(sum(weight(self.macros[word].body) for word in words if word in self.macros))
        first, second = (spelling(list(self.macros[w].body)) if w in self.macros else w for w in words)
        if first.isdigit() or second.isdigit():
            self._branch(first == second)
        else:
            self.conditionals.append(False)

    def _branch(self, holds: bool) -> None:
        if holds or self._skip_branch() == r"\else":
            self.conditionals.append(holds)

    def _end_branch(self, token: Lexeme) -> None:
        if self.conditionals and (token.text == r"\fi" or self.conditionals[-1]):
            self.conditionals.pop()
            if token.text == r"\else":
                self._skip_branch()

    def _skip_branch(self) -> str:
        stack, depth, start = self.pending.stack, 0, self.pending.use
        while len(stack) > self.open_files[-1][0]:
            token = stack.pop()
            if _is_conditional(token) and token.text not in self.macros:
                depth += 1
            elif token.kind == "command" and token.text in (r"\else", r"\fi"):
                if not depth:
                    return token.text
                depth -= token.text == r"\fi"
        self.inputs.warnings.append((start.at, r"no \fi ends this, so the rest of the file was not read"))
        return ""

    def _file_name(self) -> str:
        stack = self.pending.stack
        if self.pending.peek() == "{":
            tokens = self.pending.argument()
        else:
            tokens = []
            while stack and stack[-1].kind == "text":
                tokens.append(stack.pop())
        # A folder's name is often kept in a macro.
        parts = [self.macros[t.text].body if t.text in self.macros else (t,) for t in tokens]
        self.pending.spend(sum(map(weight, parts)))
        return spelling([token for part in parts for token in part])

    def _input(self, token: Lexeme) -> None:
        self.pending.take("*")
        name = self._file_name()
        if token.text in vocabulary.IMPORTS:
            name = posixpath.join(name, self._file_name())
        found = self.inputs.find(name, ".tex", token)
        if found is None:
            return
        if len(self.open_files) > limits.MAX_INPUT_DEPTH:
            raise limits.past_limit(
                token.at, "inputs are nested too deeply", limits.MAX_INPUT_DEPTH, "levels"
            )
        if any(found == name for _, name in self.open_files):
            raise InputError(f"{token.at}: {self.inputs.shown(found)} is input within itself")
        tokens = self.inputs.tokens(found, token)
        self.open_files.append((len(self.pending.stack), found))
        self.pending.push(_body(tokens) if self.in_document else tokens)
        self.source_height = len(self.pending.stack)

    def _end_input(self, token: Lexeme) -> None:
        del self.pending.stack[self.open_files[-1][0] :]

    def _use_styles(self, token: Lexeme) -> None:
        self.pending.optional()
        listed = self.pending.word()
        if token.text in _CLASSES:
            self.done += [
                token.beside("command", r"\documentclass"),
                *token.braced([token.beside("text", listed)]),
            ]
        suffix = ".cls" if token.text in _CLASSES else ".sty"
        for name in map(str.strip, listed.split(",")):
            if name + suffix not in self.styles:
                self.styles.add(name + suffix)
                if found := self.inputs.find(name, suffix, token, needed=False):
                    self._read_style(found, token)

    def _read_style(self, name: str, at: Lexeme) -> None:
        """Take the definitions at the top level of a style or class. The rest of it is layout."""
        if len(self.open_files) > limits.MAX_INPUT_DEPTH:
            raise limits.past_limit(at.at, "styles are nested too deeply", limits.MAX_INPUT_DEPTH, "levels")
        outer = self.pending, self.in_style, self.conditionals
        self.pending, self.in_style, self.conditionals = PendingTokens(at), True, []
        self.open_files.append((0, name))
        pending, depth = self.pending, 0
        pending.spent = outer[0].spent
        pending.push(self.inputs.tokens(name, at))
        while pending.stack and (token := pending.stack.pop()).text != r"\endinput":
            depth += (token.kind == "{") - (token.kind == "}")
            if depth > 0 or token.kind != "command":
                continue
            pending.start_use(token)
            if token.text in self.declarations:
                self.declarations[token.text](token)
            elif _is_conditional(token):
                self.conditionals.append(False)
            elif token.text == r"\fi":
                del self.conditionals[-1:]
            elif token.text in _NUMBERING and not self.conditionals:
                self.done += [token, *token.braced(pending.argument()), *token.braced(pending.argument())]
        self.open_files.pop()
        self.pending, self.in_style, self.conditionals = outer
        self.pending.spent_before_use += pending.spent - self.pending.spent
        self.pending.spent = pending.spent


def _body(tokens: list[Lexeme]) -> list[Lexeme]:
    """A subfile is a whole document, of which only the body counts."""
    marks = {
        tokens[place - 2].text: place
        for place in range(2, len(tokens))
        if tokens[place].text == "document" and tokens[place - 1].kind == "{"
    }
    if r"\begin" not in marks:
        return tokens
    return tokens[marks[r"\begin"] + 2 : marks.get(r"\end", len(tokens) + 2) - 2]
