"""A unit that the file states, or changes, is followed or asked about."""

import numpy as np
import pandas as pd
import pytest
from exports import CLEAN, DATES, FUND, check, read, refused, table

import perfbook as pb

SMALL = [0.2, -0.1, 0.15]


@pytest.mark.parametrize(
    "header",
    [
        "Rendite in Prozent",
        "Rendement (procent)",
        "Variation en pourcentage",
        "Porcentaje",
        "Return (per cent)",
        "Return (% net)",
        "収益率\N{FULLWIDTH PERCENT SIGN}",
    ],
)
def test_a_header_that_says_percent(header):
    content = table(cells=SMALL).replace("Fund", header)
    refused(content, 'unit="percent"')
    check(read(content, unit="percent"), columns={header: np.divide(SMALL, 100)})


@pytest.mark.parametrize(
    "title", ["Monthly % returns", "Returns (%),", "En %", "Fund:,A\nUnit:,per cent"]
)
def test_a_title_that_says_percent(title):
    refused(f"{title}\n\n{table(cells=SMALL)}", 'unit="percent"')
    check(read(f"{title}\n\n" + table(cells=["1.2%", "-0.5%", "3%"])))


@pytest.mark.parametrize(
    "title", ["Net of a fee of 1.5%", "The 90th percentile", "Decimals, not percent"]
)
def test_a_title_that_only_has_a_percentage(title):
    check(read(f"{title}\n\n{CLEAN}"))


def test_a_note_below_the_table_that_says_percent():
    refused(f"{table(cells=SMALL)}\n\nAll figures in percent.", 'unit="percent"')


def test_a_title_that_says_basis_points():
    with pytest.warns(pb.PerfbookWarning, match="in basis points"):
        check(read("Returns in basis points\n" + table(cells=[120, -50, 300])))


@pytest.mark.parametrize("header", ["Return (BPS)", "Return in basis points"])
@pytest.mark.parametrize("unit", ["decimal", "percent"])
def test_basis_points(header, unit):
    content = table(cells=[120, -50, 300]).replace("Fund", header)
    with pytest.warns(pb.PerfbookWarning, match="in basis points"):
        check(read(content, unit=unit), columns={header: FUND})


@pytest.mark.parametrize("name", ["Cash + 200 bps", "Cash+50bps", "Oil BP", "BP"])
def test_a_name_with_a_spread_or_a_ticker_is_no_unit(name):
    check(read(CLEAN.replace("Fund", name)), columns={name: FUND})


@pytest.mark.parametrize("prices", [[1020, 10.3, 10.1], [10.2, 10.3, 1010]])
def test_a_price_that_changes_between_pence_and_pounds(prices):
    refused(table(cells=prices), "100 times", unit="price")
    returns = read(table(cells=prices), unit="price", trust_unit=True)
    check(returns, DATES[1:], {"Fund": np.diff(prices) / prices[:-1]})


def test_yields_that_may_be_decimals():
    refused(table(cells=[0.0425, 0.045, 0.05]), "multiply them by 100", unit="yield")
    near_zero = np.array([0.03, 0.05, 0.04])
    monthly = (1 + near_zero / 100) ** (1 / 12) - 1
    returns = read(table(cells=near_zero), unit="yield")
    np.testing.assert_allclose(returns["Fund"], monthly, rtol=1e-9)


@pytest.mark.parametrize("frequency", ["B", "D"])
def test_the_days_of_one_month_with_the_year_first(frequency):
    days = pd.date_range("2021-03-01", "2021-03-31", freq=frequency)
    content = table(days.strftime("%y/%m/%d"), [0.001] * len(days))
    refused(content, "year first or last")


def test_the_ends_of_years_with_two_digits():
    days = pd.date_range("2001-12-31", "2020-12-31", freq="YE").delete(8)
    returns = read(table(days.strftime("%d/%m/%y"), np.resize(FUND, len(days))))
    assert list(returns.index) == list(days)


def test_a_remark_with_a_number_in_it():
    check(read(CLEAN.replace("Fund", "Fund,Note").replace("0.012", "0.012,see 3")))
