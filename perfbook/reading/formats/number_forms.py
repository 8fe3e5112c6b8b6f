"""Recognize the ways of writing a number, and take one apart."""

import re
from typing import NamedTuple

from perfbook.reading.formats.cells import Cell

MISSING = (
    *("", "NA", "N/A", "n/a", "n.a.", "#N/A", "#N/A N/A", "NaN", "nan", "<NA>"),
    *("null", "NULL", "None", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "."),
    *("\N{MINUS SIGN}", "ND", "n.d."),
)
_MISSING = {word.lower() for word in MISSING}

_SIGN = r"[-+\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}]"
_SPACERS = " '\N{RIGHT SINGLE QUOTATION MARK}\xa0\u2009\u202f"
_MONEY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪]|[Kk]r\.?|zł|Kč|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD"
    r"|HKD|SGD|NOK|SEK|DKK|PLN|CZK|ZAR|BRL|MXN|KRW)"
)
_NUMBER = re.compile(
    rf"(?P<before>(?:[(\s%]|{_SIGN}|{_MONEY})*)"
    rf"(?P<digits>[.,]?[0-9](?:[0-9.,{_SPACERS}]*[0-9.,])?)"
    r"(?:[eE](?P<exponent>[-+]?[0-9]+))?"
    rf"(?P<after>(?:[)\s%]|{_SIGN}|{_MONEY})*)"
)
_UNIT = re.compile(
    rf"[(\[]?(?:in )?(?:%|{_MONEY}|bps|(?i:percent|pct|decimal|points|units?))[)\]]?"
)
USUAL = {
    mark: re.compile(rf"-?0[{mark}][0-9]+|-?[0-9]+[{mark}](?:[0-9]{{1,2}}|[0-9]{{4,}})")
    for mark in ".,"
}
"""For each decimal mark, the bare numbers that can have no other."""
_WELL_FORMED = {
    mark: re.compile(
        # Thousands come in threes, or in twos before the last, as in India.
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}{_SPACERS}])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}(?=\.))(?:[{mark}][0-9]*)?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_TO_PLAIN = {
    ".": str.maketrans("", "", "," + _SPACERS),
    ",": str.maketrans(",", ".", "." + _SPACERS),
}
_LONGEST = 80


class Number(NamedTuple):
    """A cell's number, and the signs around it."""

    value: float
    """1.2% is 0.012."""
    is_percent: bool = False
    is_money: bool = False


def is_missing(cell: Cell) -> bool:
    """Whether the cell says that there is no value."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def _match(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None


def possible_marks(text: str) -> list[str]:
    """The decimal marks under which the text is a number."""
    for mark, usual in USUAL.items():
        if usual.fullmatch(text):
            return [mark]
    if (match := _match(text)) is None:
        return []
    return [m for m, form in _WELL_FORMED.items() if form.fullmatch(match["digits"])]


def looks_like_number(cell: Cell) -> bool:
    """Whether the cell is a number, under either decimal mark."""
    if isinstance(cell, str):
        return bool(possible_marks(cell))
    return isinstance(cell, float)


def is_figure(cell: Cell) -> bool:
    """Whether the cell is a number, perhaps with the mark of a footnote."""
    return looks_like_number(cell.rstrip('*†eE" ') if isinstance(cell, str) else cell)


def is_value(cell: Cell) -> bool:
    """Whether the cell is a figure, or says that the figure is missing."""
    return is_figure(cell) or is_missing(cell)


def is_unit(cell: Cell) -> bool:
    """Whether the cell says what the numbers below it are in, as "(%)" does."""
    return isinstance(cell, str) and _UNIT.fullmatch(cell) is not None


def read_number(text: str, mark: str) -> Number | None:
    """The number that the text is under this decimal mark, if any."""
    match = _match(text)
    if match is None or not _WELL_FORMED[mark].fullmatch(match["digits"]):
        return None
    if (sign := _sign(match)) is None:
        return None
    signs, exponent = match["before"] + match["after"], int(match["exponent"] or 0)
    if "%" in signs:  # Moving the point in the text makes 1.2% the very float 0.012.
        exponent -= 2
    size = float(f"{match['digits'].translate(_TO_PLAIN[mark])}e{exponent}")
    return Number(sign * size, "%" in signs, bool(re.search(_MONEY, signs)))


def _sign(match: re.Match[str]) -> int | None:
    """1 or -1, or None if the signs around the digits make no sense."""
    after = match["after"]
    if match["digits"][-1] in ".,":  # The dash of the Swiss 100.- stands for no cents.
        after = re.sub(f"^{_SIGN}+", "", after)
    signs = match["before"] + after
    marks = re.findall(rf"{_SIGN}|\(", signs)
    if len(marks) > 1 or signs.count("(") != signs.count(")") or signs.count("%") > 1:
        return None
    return 1 if marks in ([], ["+"]) else -1
