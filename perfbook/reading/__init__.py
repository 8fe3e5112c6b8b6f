"""From a spreadsheet export to dated decimal returns, in three steps.

1. `formats`: bytes to cells.
2. `layouts`: cells to a tidy table, with dates and numbers parsed.
3. `columns`: what each column is, and its returns.
"""

from typing import Literal

import pandas as pd

from perfbook._engine.inputs.cautions import pass_on
from perfbook.accounts._chaining import Timing
from perfbook.reading.columns import interpret
from perfbook.reading.columns.outcome import Reading
from perfbook.reading.formats import read_cells
from perfbook.reading.formats.source import Source, read_bytes
from perfbook.reading.layouts import tidy
from perfbook.reading.settings import Names, Settings, Unit
from perfbook.reading.threads import in_turn


def read_returns(
    source: Source,
    *,
    unit: Unit = "decimal",
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | int | None = None,
    columns: Names = None,
    date_column: str | None = None,
    encoding: str | None = None,
    trust_unit: bool = False,
    table: int | str | None = None,
    flows: Names = None,
    distributions: Names = None,
    flows_at: Timing | None = None,
) -> pd.DataFrame:
    """Decimal returns by date, from a CSV or TSV file or a workbook.

    The encoding, the separator, the layout of the table and the way that it writes
    dates and numbers are read from the file. Where two readings fit, a `PerfbookError`
    names the cell, and its hints give the options that decide. A file above 1 GB,
    50,000 columns or 100 million cells is refused.

    Formula: the cell, or the cell / 100, or (V_t - V_(t-1)) / V_(t-1) of prices.
    Unit: return per period.

    Parameters
    ----------
    source : path or open file
        A table with a row for each date, for each series, or for each series and date;
        a grid of years by months or quarters; or series with dates of their own.
        Months may be named in any official language of a European country.
    unit : {"decimal", "percent", "price", "yield"}
        What a bare number is: 0.012, 1.2, a price, or an annual yield in percent. A
        cell that shows a percent sign is a percentage under either of the first two.
        Of a price download, only the adjusted close is used. Beside a price, a column
        that does not move like one must be named in `flows` or `distributions`, or
        left out by `columns`.
    dayfirst : bool, optional
        Whether 01/02/2020 is in February. Needed only if no date settles it.
    decimal : {".", ","}, optional
        The decimal mark. Needed only if no number settles it.
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0.
    columns : str or list of str, optional
        The series to read, in this order. By default, all but columns of remarks. With
        a row for each series and date, it may also name the column of the values.
    date_column : str, optional
        The name of the dates, if several columns hold dates.
    encoding : str, optional
        For text that is in none of UTF-8, UTF-16 and Windows-1252.
    trust_unit : bool
        Accept numbers, and an order of the dates, that look like something else.
    table : int or str, optional
        One of several tables below one another, by position from 0 or by words of its
        title. Without it the first is read, unless it lacks the dates of another.
    flows : str or list of str, optional
        With ``unit="price"``, the column of money paid into an account, or its columns
        of deposits and of withdrawals. ":in", ":out" or ":total" after a name says
        that its amounts were paid in, paid out, or are a running total, and
        ":total:out" is a total of withdrawals. The returns are time-weighted, or
        linked modified Dietz returns if a flow has no value on its day.
    distributions : str or list of str, optional
        With ``unit="price"``, the columns of cash paid out per share, which goes into
        the return.
    flows_at : {"end", "start", "split"}, optional
        When in its day a flow comes, as for `time_weighted_return`.

    Returns
    -------
    DataFrame
        Sorted by date, with NaN for a missing value. A month, quarter or year is dated
        at its last day. Prices give one row fewer.

    Examples
    --------
    >>> import io
    >>> import perfbook as pb
    >>> file = io.StringIO("Month;Fund\\nFeb-20;(0,5%)\\nJan-20;1,2%\\n")
    >>> pb.read_returns(file)["Fund"].rename(lambda day: f"{day:%Y-%m-%d}").to_dict()
    {'2020-01-31': 0.012, '2020-02-29': -0.005}
    """
    settings = Settings(
        unit,
        dayfirst,
        decimal,
        sheet,
        columns,
        date_column,
        encoding,
        trust_unit,
        table,
        flows,
        distributions,
        flows_at,
    )
    reading = read(source, settings)
    pass_on({caution.cause: caution for caution in reading.cautions})
    return reading.returns


def read(source: Source, settings: Settings) -> Reading:
    """The returns, and what their reader should know about them."""
    content = read_bytes(source)
    with in_turn():
        return interpret(tidy(read_cells(content, settings), settings), settings)
