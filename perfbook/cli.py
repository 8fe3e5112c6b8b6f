"""The command line: `perfbook report`, `reconcile` and `verify`, each with a file."""

import argparse
import ast
import io
import os
import re
import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn, get_args

from perfbook._engine.problems import Hint, PerfbookError, PerfbookWarning, Problem
from perfbook.accounts._chaining import Timing
from perfbook.factsheet import FileFormat, Format, dispute, report, saving
from perfbook.factsheet.display import printable
from perfbook.factsheet.facts import as_note
from perfbook.factsheet.sources import load
from perfbook.factsheet.verifying import verify
from perfbook.reading.settings import Unit

_NUMERIC = ("--rf", "--mar", "--reported")
_SHOW_PROGRESS_FROM = 3
"""Funds."""
UNEXPLAINED = 3
"""The exit status of `verify` for such a figure. Bad input gives 1, and bad usage 2."""


def _option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {text!r} as NAME=VALUE")
    try:
        is_word = value.isalpha()  # As true is.
        return name, ast.literal_eval(value.capitalize() if is_word else value)
    except (ValueError, SyntaxError):
        return name, value


_PAIRS: dict[str, Any] = {"type": _option, "action": "append", "metavar": "NAME=VALUE"}
_NAMES: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "COLUMN"}
_AS_OF: dict[str, Any] = {"metavar": "DATE", "help": "the last day: 2018-06-30"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"perfbook: {message}. See {self.prog} --help.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="perfbook", description="Investment performance measures.")
    commands = parser.add_subparsers(dest="command", required=True)
    command = commands.add_parser(
        "report",
        help="a factsheet from a file of returns or prices",
        description="A factsheet from a file of returns or prices.",
        epilog="Example: perfbook report funds.xlsx --benchmark Index --rf 3%/year "
        "--output funds.html",
        allow_abbrev=False,
    )
    _add_sources(command)
    add = _add_output(command, get_args(FileFormat))
    add("--all", action="store_true", help="every measure, unfolded in HTML")
    add("--title", help="the heading")

    command = commands.add_parser(
        "reconcile",
        help="why somebody else's number is not yours",
        description="Find the conventions under which a fund has a reported number.",
        epilog="Example: perfbook reconcile funds.csv --columns Growth --measure "
        "sharpe_ratio --reported 0.812 --rf 2%/year",
        allow_abbrev=False,
    )
    add = command.add_argument_group("the number in dispute").add_argument
    add("--measure", required=True, metavar="NAME", help="such as max_drawdown")
    add("--reported", required=True, metavar="NUMBER", help="as printed: -12.4%%")
    add("--option", **_PAIRS, help="one of the measure's own, such as confidence=0.99")
    add("--as-of", **_AS_OF)
    _add_sources(command)
    add = _add_output(command, ["text", "csv", "json"])
    add("--all", action="store_true", help="every match in the text")

    command = commands.add_parser(
        "verify",
        help="whether somebody else's factsheet follows from the returns",
        description="Find the conventions that a factsheet's figures share. The exit "
        f"status is 0 if none is unexplained, {UNEXPLAINED} if one is, and 1 or 2 for "
        "bad input.",
        epilog="Example: perfbook verify funds.csv --columns Growth --reported "
        "figures.csv --rf 2%/year --output verified.xlsx",
        allow_abbrev=False,
    )
    add = command.add_argument_group("the factsheet").add_argument
    columns = "a CSV file with the columns measure and reported"
    add("--reported", required=True, metavar="FIGURES", help=columns)
    add("--as-of", **_AS_OF)
    _add_sources(command)
    add = _add_output(command, get_args(FileFormat))
    add("--book", default="", metavar="URL", help="the book's site, for the links")
    return parser


def _add_output(
    command: argparse.ArgumentParser, formats: Sequence[str]
) -> Callable[..., object]:
    add = command.add_argument_group("writing the result").add_argument
    add("--format", choices=formats, help="default: by --output, else text")
    add("--output", "-o", metavar="PATH", help="default: standard output")
    return add


def _add_sources(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help="a CSV, TSV or workbook with dates")
    add("--benchmark", metavar="COLUMN", help="the column to compare the others with")
    for flag, meaning in (("--rf", "the risk-free rate"), ("--mar", "the target")):
        explained = f"{meaning}: a column, or a rate such as 3%%/year (default: 0)"
        add(flag, metavar="RATE_OR_COLUMN", default=0.0, help=explained)
    add("--periods-per-year", type=float, metavar="N", help="if the dates do not tell")

    add = command.add_argument_group("a benchmark or rate of another kind").add_argument
    for role in ("benchmark", "rf"):
        add(f"--{role}-file", metavar="FILE", help=f"--{role} picks its column")
        add(f"--{role}-unit", choices=get_args(Unit), help="default: as --unit")
        add(f"--{role}-options", **_PAIRS, help="for its file, such as sheet=Daily")

    add = command.add_argument_group("reading the file").add_argument
    units = "returns as 0.012 or as 1.2, prices, or annual yields in percent"
    add("--unit", choices=get_args(Unit), default="decimal", help=units)
    add("--columns", **_NAMES, help="only these funds")
    add("--date-column", metavar="NAME", help="if several columns hold dates")
    order: dict[str, Any] = {"dest": "dayfirst", "action": "store_const"}
    add("--dayfirst", **order, const=True, help="01/02/2020 is 1 February")
    add("--monthfirst", **order, const=False, help="01/02/2020 is 2 January")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--sheet", metavar="NAME", help="a workbook's sheet, or its position from 0")
    add("--table", metavar="NAME", help="a table's title, or its position from 0")
    flows = "deposits and withdrawals, with --unit price; NAME:in, :out or :total"
    add("--flows", **_NAMES, help=flows)
    timing = "when in its day a flow comes; split has deposits first, withdrawals last"
    add("--flows-at", choices=get_args(Timing), help=timing)
    add("--distributions", **_NAMES, help="cash paid out per share, with --unit price")
    add("--encoding", metavar="NAME", help="if not UTF-8, UTF-16 or Windows-1252")
    add("--trust-unit", action="store_true", help="accept what looks like another unit")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status."""
    arguments = vars(_parser().parse_args(_with_negative_numbers(argv)))
    command = arguments.pop("command")
    for name in ("benchmark_options", "rf_options"):
        arguments[name] = dict(arguments[name] or ())
    output = arguments["output"]
    if output is None or not os.path.splitext(output)[1]:
        arguments["format"] = arguments["format"] or "text"
    try:
        if command == "verify":
            return _verify(**arguments)
        for caution in (_report if command == "report" else _reconcile)(**arguments):
            _say(as_note(caution, as_flags))
    except BrokenPipeError:  # As in `perfbook report ... | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return _fail("Interrupted.", 130)
    except OSError as error:
        return _fail(f"{error.filename or 'Cannot write'}: {error.strerror or error}.")
    except Problem as error:
        message = error.worded(as_flags)
        if error.option in arguments and not error.hints:
            message = f"{_flag(error.option)}: {message}"
        return _fail(message)
    except Exception as error:
        return _fail(f"The report could not be made: {error!r}.")
    return 0


def _report(
    file: str, format: FileFormat, output: str | None, **flags: Any
) -> list[PerfbookWarning]:
    sheet = report(file, **flags)._spelling(as_flags)
    if output is not None:
        sheet.save(output, format, _progress)
    elif format == "xlsx":
        raise PerfbookError("A workbook needs a file, such as fund.xlsx.", "output")
    else:
        _print(sheet.render(format, _progress), format)
    return sheet.warnings


def _reconcile(
    file: str, format: Format, output: str | None, **flags: Any
) -> list[PerfbookWarning]:
    measure, reported, all = (flags.pop(key) for key in ("measure", "reported", "all"))
    options, as_of = dict(flags.pop("option") or ()), flags.pop("as_of")
    roles = {role: flags.pop(role) for role in ("benchmark", "rf", "mar")}
    sources = load(file, roles, **flags)
    found = dispute.settle(sources, measure, reported, options, as_of)
    notes = [as_note(caution, as_flags) for caution in sources.cautions] + sources.notes
    render = partial(dispute.render, found, sources, notes, all=all)
    if output is None:
        _print(render(format), format)
    else:
        format = saving.save(output, format, render, sources.files)
    if format == "csv":  # Its rows do not tell.
        _say(f"Verdict: {found.verdict}, after {found.tried:,} ways.")
    return sources.cautions


def _verify(file: str, format: Any, output: str | None, **flags: Any) -> int:
    if output is None and format == "xlsx":
        raise PerfbookError("A workbook needs a file to be written to.", "output")
    found = replace(verify(file, **flags), _spell=as_flags)
    if output is None:
        _print(found.render(format), format)
    else:
        found.save(output, format)
    for caution in found.warnings:
        _say(as_note(caution, as_flags))
    if found.passed:
        return 0
    labels = found.table.index[found.table["verdict"] == "unexplained"]
    return _fail(f"Unexplained: {', '.join(labels)}.", UNEXPLAINED)


def _with_negative_numbers(argv: Sequence[str] | None) -> list[str]:
    """argparse would take the rate in `--rf -0.5%/year` for a flag."""
    words: list[str] = []
    for word in sys.argv[1:] if argv is None else argv:
        if words and words[-1] in _NUMERIC and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _print(text: str, format: Format) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = sys.stdout.encoding if format == "text" else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
    sys.stdout.write(text)
    sys.stdout.flush()


def _progress(done: int, total: int) -> None:
    """One line that is rewritten on a terminal, and about ten lines in a log."""
    if total < _SHOW_PROGRESS_FROM:
        return
    rewrite = sys.stderr.isatty() and done < total
    if rewrite or done == total or done % -(-total // 10) == 0:
        end = "\r" if rewrite else "\n"
        print(f"{done} of {total} funds done", end=end, file=sys.stderr, flush=True)


def as_flags(hint: Hint) -> str:
    """Such as "pass --unit price", quoted so that it can be pasted into a shell."""
    given = {name: value for name, value in hint.options.items() if value is not None}
    steps = [f"leave out {_flag(name)}" for name in hint.options if name not in given]
    if words := [word for option in given.items() for word in _words(*option)]:
        steps.append(f"pass {shlex.join(words)}")
    return " and ".join(steps) or hint.in_python


def _words(name: str, value: Any) -> list[str]:
    flag = _flag(name)
    if isinstance(value, bool):
        return [flag if value else "--monthfirst"]
    if isinstance(value, dict):
        return [word for pair in value.items() for word in (flag, _written(*pair))]
    values = [str(each) for each in (value if isinstance(value, list) else [value])]
    if any(each.startswith("-") for each in values):
        return [f"{flag}={each}" for each in values]
    return [flag, *values]


def _written(name: str, value: object) -> str:
    """What `_option` reads as this name and value."""
    plain = f"{name}={value}"
    return plain if _option(plain) == (name, value) else f"{name}={value!r}"


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _fail(message: str, status: int = 1) -> int:
    _say(message)
    return status


def _say(message: str) -> None:
    print(f"perfbook: {printable(message)}", file=sys.stderr)
