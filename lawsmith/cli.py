"""The command line."""

from __future__ import annotations

import importlib
import os
import signal
import sys
import warnings
from typing import Annotated, Any

import typer

import lawsmith
from lawsmith.common.errors import NotCheckedWarning

COMMANDS = ("list", "new", "derive", "verify", "read", "check", "generate", "fit", "simulate", "report")
BAD_INPUT = 2


class _Stopped(BaseException):
    """Nothing that handles an error, or an exit from a user's file, may take this for its own."""


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lawsmith {lawsmith.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Derive, verify, generate and fit lifetime distributions from one sympy definition."""


def build() -> typer.Typer:
    # Plain help, since importing rich would double the time to answer.
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in COMMANDS:
        command = importlib.import_module(f"lawsmith.commands.{name}")
        app.command(name, context_settings=getattr(command, "SETTINGS", None))(command.run)
    return app


def _warn_in_one_line() -> None:
    """Show our own warnings without the line of Python that raised them."""
    usual = warnings.formatwarning

    def worded(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> str:
        if category is not NotCheckedWarning:
            return usual(message, category, *place, **more)
        return f"lawsmith: warning: {message}\n"

    warnings.formatwarning = worded


def main() -> None:
    # The matrices here are tiny, so threads only compete with the worker processes.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Nested generators repeat their parts far more often than sympy's default cache remembers.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")
    # A formula may hold a number such as 1600!, which Python would refuse to print.
    sys.set_int_max_str_digits(0)
    _warn_in_one_line()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, _stop)
    try:
        try:
            build()(prog_name="lawsmith")
        finally:
            sys.stdout.flush()
    except ValueError as error:
        if not isinstance(error, lawsmith.InputError | lawsmith.DataError):
            raise
        _fail(str(error))
    except _Stopped:
        sys.exit(128 + signal.SIGTERM)
    except MemoryError:
        _fail("there is not enough memory for this")
    except OSError as error:
        # Python would try again to write what is left, and complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(1)
        what = f"use {error.filename}" if error.filename else "write the output"
        _fail(f"cannot {what}: {error.strerror or error}")


def _stop(number: int, frame: object) -> None:
    """Leave through the usual way out, on which workers are stopped and no file is left half written."""
    print("lawsmith: stopped; an audit or a study resumes from the work that is finished", file=sys.stderr)
    raise _Stopped


def _fail(message: str) -> None:
    from lawsmith.reports.views.output import printable

    print(f"lawsmith: {printable(message)}", file=sys.stderr)
    sys.exit(BAD_INPUT)
