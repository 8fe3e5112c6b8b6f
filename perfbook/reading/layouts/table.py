"""The tidy table: all that the last step knows of a file."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import pandas as pd

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.problems import PerfbookError, PerfbookWarning
from perfbook.reading.wording import fault


@dataclass(eq=False)
class Field:
    """One column, with an entry for each of the table's dates."""

    name: str
    heading: str
    """Its name in the file. With a row for each series and date, series share it."""
    owner: str
    """In that layout, the series whose rows these are."""
    label: str
    """The unit below the heading, or else the heading."""
    values: PerPeriod
    """As written, but 1.2% is 0.012. NaN where there is no number."""
    quote: Callable[[int], str]
    """For a row, such as "'x' in line 3, column 'Fund'"."""
    percent: list[int] = field(default_factory=list)
    """The rows that show a percent sign."""
    money: list[int] = field(default_factory=list)
    """The rows that show a currency."""
    error: PerfbookError | None = None
    """Why a cell is no number, which matters only if the column is used."""
    remarks: list[str] = field(default_factory=list)
    """The text of each row, if the column holds words and no figures."""

    @property
    def is_remarks(self) -> bool:
        """Whether it holds words."""
        return bool(self.remarks)

    def is_in(self, names: Collection[str]) -> bool:
        """Whether an option's names include this column."""
        return self.name in names or self.heading in names


@dataclass(frozen=True, eq=False)
class Table:
    """Dates in rising order, which may repeat, and the columns beside them."""

    dates: pd.DatetimeIndex
    quote_date: Callable[[int], str]
    fields: list[Field]
    layout: str
    title: str
    """The short lines of text around the table."""
    is_gathered: bool
    """Whether the dates are the union of those that each series has."""
    left_out: dict[str, str]
    cautions: list[PerfbookWarning]

    def duplicate(self, first: int, second: int) -> PerfbookError:
        """The error for two rows of one date."""
        return fault(
            f"{self.quote_date(second)} is a duplicate date: there is also "
            f"{self.quote_date(first)}. Keep one row for each date, or add a column "
            "that names each row's series."
        )
