"""Statements that write their payments in other ways, all of one known investment."""

import warnings

import numpy as np
import pandas as pd
import pytest
from exports import read, refused

import perfbook as pb

pytestmark = pytest.mark.filterwarnings("ignore:Not read as series")

INDEX = pb.datasets.sp500()["SP500"]["2014-12":"2017"].resample("ME").last()
RETURNS = INDEX.pct_change()[1:]
MONTH = np.arange(len(INDEX))
MONTHLY = np.where(MONTH > 0, 500.0, 0)
FLOWS = np.zeros(len(INDEX))
FLOWS[[3, 8, 14, 20, 29]] = 3000, -2000, 4000, -1500, 700
IN, OUT = FLOWS.clip(min=0), -FLOWS.clip(max=0)


def worth(flows, first=50_000, index=INDEX):
    return index * (first / index.iloc[0] + (flows / index).cumsum())


def text(**columns):
    return pd.DataFrame(columns, INDEX.index).to_csv()


def gives_the_index(content, **options):
    returns = read(content, unit="price", **options)
    np.testing.assert_allclose(returns.T, [RETURNS] * returns.shape[1], atol=1e-12)


def options_for(case, content, **options):
    with pytest.raises(pb.PerfbookError) as asked:
        read(content, unit="price", **options)
    return next(hint.options for hint in asked.value.hints if hint.case == case)


def test_two_columns_that_are_both_paid_in():
    content = text(Pot=worth(MONTHLY, 1e5), Own=0.4 * MONTHLY, Firm=0.6 * MONTHLY)
    gives_the_index(content, **options_for("If 'Own', 'Firm' was paid in", content))
    refused(content, "in or out", unit="price", flows=["Own", "Firm"])
    gives_the_index(content, flows=["own", "FIRM:IN"])


def test_three_columns_take_their_ways_from_the_option():
    content = text(Pot=worth(FLOWS + MONTHLY), a=MONTHLY, b=OUT, c=IN)
    gives_the_index(content, flows=["a", "b:out", "c"])


def test_the_second_of_two_columns_is_paid_out_with_a_warning_if_nothing_shows_it():
    content = text(Pot=worth(FLOWS / 100), a=IN / 100, b=OUT / 100)
    with pytest.warns(pb.PerfbookWarning, match="'b' is read as money paid out"):
        gives_the_index(content, flows=["a", "b"])
    gives_the_index(content, flows=["a", "b:out"])


def typed(deposit, withdrawal):
    kinds = np.select([FLOWS > 0, FLOWS < 0], [deposit, withdrawal], "")
    amounts = np.where(FLOWS == 0, np.nan, abs(FLOWS))
    return {"Value": worth(FLOWS), "Type": kinds, "Amount": amounts}


@pytest.mark.parametrize(
    "kinds",
    [("Deposit", "Withdrawal"), ("Innskudd", "Uttak"), ("IN", "OUT"), ("CR", "DR")],
)
def test_a_column_of_types_gives_the_signs(kinds):
    gives_the_index(text(**typed(*kinds)), flows="Amount")


def test_a_column_of_types_gives_the_signs_of_each_account():
    one = pd.DataFrame(typed("Deposit", "Withdrawal"), INDEX.index)
    both = pd.concat([one.assign(Account="A"), one.assign(Account="B")])
    gives_the_index(both.to_csv(), flows="Amount")


@pytest.mark.parametrize(
    "kinds",
    [
        ("入金", "出金"),
        ("", "出金"),
        ("", "Withdrawal to bank"),
        ("Deposit", "Dividend"),
    ],
)
def test_types_that_do_not_give_the_signs_are_asked_about(kinds):
    refused(text(**typed(*kinds)), "has no signs", unit="price", flows="Amount")


@pytest.mark.parametrize(
    "remarks",
    [
        {"Bemerkung": np.select([MONTH == 3, MONTH == 14], ["bonus", "a gift"], "")},
        {"Note": np.where(MONTH == 3, "bonus", "standing order")},
        {"Period": INDEX.index.strftime("Statement %m of %Y")},
    ],
    ids=lambda remarks: next(iter(remarks)),
)
def test_remarks_on_deposits_ask_nothing(remarks):
    gives_the_index(text(Value=worth(IN), Amount=IN, **remarks), flows="Amount")


@pytest.mark.filterwarnings("ignore:.*as a running total")
@pytest.mark.parametrize("paid", [MONTHLY, 3 * IN], ids=["monthly", "now and then"])
@pytest.mark.parametrize("first_month", [1, 4])
def test_a_total_for_the_year_to_date(paid, first_month):
    years = INDEX.index.year - (INDEX.index.month < first_month)
    so_far = pd.Series(paid, INDEX.index).groupby(years).cumsum()
    content = text(a=worth(paid), b=so_far)
    refused(content, 'flows="b', unit="price")
    gives_the_index(content, flows="b:total")
    if paid is MONTHLY or first_month == 1:
        gives_the_index(content, flows="b")
    else:  # The values fit either reading.
        refused(content, 'flows="b:total"', unit="price", flows="b")


def test_a_yearly_bonus_among_level_deposits_is_no_total():
    paid = np.where(INDEX.index.month == 12, 5000, 500) * (MONTH > 0)
    gives_the_index(text(a=worth(paid), b=paid), flows="b")


@pytest.mark.parametrize("so_far", [True, False])
@pytest.mark.parametrize("options", [{}, {"columns": "Value"}])
def test_a_gain_shows_the_payments_that_no_column_has(so_far, options):
    gain = (worth(FLOWS).diff() - FLOWS).fillna(0)
    content = text(Value=worth(FLOWS), Gain=gain.cumsum() if so_far else gain)
    refused(content, "+3,000.00", "paid in or out", unit="price", **options)


def test_a_missing_row_beside_a_column_of_changes_is_no_payment():
    frame = pd.DataFrame({"Level": INDEX, "Move": INDEX.diff().fillna(0)})
    with pytest.warns(pb.PerfbookWarning, match="The last value is carried"):
        returns = read(frame.drop(INDEX.index[10]).to_csv(), unit="price")
    assert (1 + returns["Level"]).prod() == pytest.approx((1 + RETURNS).prod())


@pytest.mark.parametrize("flows", [FLOWS, 0 * FLOWS])
def test_a_roll_forward_keeps_its_income_and_fees_in_the_gain(flows):
    value, income = worth(flows), np.where(MONTH % 3 == 1, 130 + MONTH, 0)
    fees = (-value.shift() / 1000).round(2).fillna(0)
    market = (value.diff() - flows - income - fees).fillna(0)
    content = text(
        a=flows.clip(min=0),
        b=flows.clip(max=0),
        Dividends=income,
        Fees=fees,
        Market=market,
        Value=value,
    )
    gives_the_index(content, columns="Value", flows=["a", "b"] if flows.any() else None)


def test_units_are_no_money():
    units = 100 + (MONTHLY / INDEX * 100).cumsum()
    content = text(Value=units * INDEX / 100, Units=units)
    refused(content, "grows with 'Units'", unit="price")
    refused(content, "counts units", unit="price", flows="Units")


def test_each_value_that_the_flows_may_belong_to_has_a_hint():
    cash = worth(FLOWS) * np.resize([0.02, 0.07, 0.04, 0.03, 0.08], len(INDEX))
    content = text(Cash=cash, Shares=worth(FLOWS) - cash, All=worth(FLOWS), Flow=FLOWS)
    gives_the_index(content, **options_for("If 'Flow' was paid in, for 'All'", content))


def test_opening_values_are_left_out():
    rows = {"Opening": worth(FLOWS).shift(), "Paid": FLOWS, "Closing": worth(FLOWS)}
    with pytest.warns(pb.PerfbookWarning, match="the first goes unused"):
        returns = read(pd.DataFrame(rows)[3:].to_csv(), unit="price", flows="Paid")
    np.testing.assert_allclose(returns["Closing"], RETURNS[3:])


def this_year(amounts):
    return pd.Series(amounts, INDEX.index).groupby(INDEX.index.year).cumsum()


@pytest.mark.parametrize(
    "totals",
    [
        {"Net flows YTD": this_year(FLOWS)},
        {"Deposits YTD": this_year(IN), "Withdrawals this year": this_year(OUT)},
        {"Cumulative deposits": IN.cumsum(), "Withdrawn to date": OUT.cumsum()},
        {"a:total": IN.cumsum(), "b:total:out": OUT.cumsum()},
        {"Flows, month to date": FLOWS},
    ],
    ids=lambda totals: next(iter(totals)),
)
def test_totals_by_their_names(totals):
    columns = {name.split(":")[0]: sums for name, sums in totals.items()}
    gives_the_index(text(Value=worth(FLOWS, 1e6), **columns), flows=list(totals))


def test_a_running_total_of_withdrawals_has_a_hint():
    content = text(Pot=worth(-MONTHLY, 1e6), b=MONTHLY.cumsum())
    gives_the_index(content, **options_for("If 'b' was paid out", content))


def test_a_net_sum_invested_that_goes_both_ways():
    flows = np.resize([0, 500, -700, 2000, -1500, -100], len(INDEX))
    content = text(a=worth(flows), b=50_000 + flows.cumsum())
    gives_the_index(content, flows="b:total")
    refused(content, 'flows="b', unit="price")


def test_an_uneven_net_sum_invested_is_known_by_its_name():
    flows = np.random.default_rng(0).normal(0, 300, len(INDEX)).round(2) * (MONTH > 0)
    content = text(Value=worth(flows), **{"Net invested": 50_000 + flows.cumsum()})
    case = "If it is a running total of money paid in"
    gives_the_index(content, **options_for(case, content))


def test_deposits_that_pause_each_summer_are_no_total():
    paid = np.where(INDEX.index.month.isin([7, 8]), 0, MONTHLY)
    gives_the_index(text(a=worth(paid, 1e6), b=paid), flows="b")


def test_deposits_that_rise_each_year_are_no_total():
    index = pb.datasets.sp500()["SP500"]["2012":"2016"].resample("YE").last()
    paid = np.arange(3000, 8000, 1000)
    value = index * (100 + (paid / index).cumsum())
    content = pd.DataFrame({"a": value, "b": paid}).to_csv()
    returns = read(content, unit="price", flows="b")["a"]
    np.testing.assert_allclose(returns, index.pct_change()[1:])


def test_a_gain_for_the_year_to_date_shows_no_payment():
    gain = this_year((worth(FLOWS).diff() - FLOWS).fillna(0))
    content = text(Value=worth(FLOWS), Flow=FLOWS, Gain=gain)
    gives_the_index(content, columns="Value", flows="Flow")


def test_units_beside_the_flows_that_bought_them():
    units = 100 + (MONTHLY / INDEX).cumsum()
    content = text(Value=units * INDEX, Units=units, Price=INDEX, Deposit=MONTHLY)
    gives_the_index(content, columns="Value", flows="Deposit")


@pytest.mark.parametrize("year", range(2003, 2019, 3))
def test_a_few_years_of_shares_are_prices(year):
    prices = pb.datasets.us_stocks()[["JNJ", "KO", "MSFT", "PG", "WMT"]]
    prices = prices.resample("YE").last()[str(year) :][:4]
    returns = read(prices.to_csv(), unit="price")
    np.testing.assert_allclose(returns, prices.pct_change()[1:])


PAID = np.where(MONTH % 3 == 1, 0.38 + MONTH // 3 / 100, 0)
NAV = INDEX / 40 * (1 - (PAID / INDEX * 40).cumsum())
TOTAL_RETURN = ((NAV + PAID) / NAV.shift() - 1)[1:]


@pytest.mark.parametrize("name", ["Dividend (p)", "Distribution (cents per unit)"])
@pytest.mark.parametrize("blank", [0, np.nan])
def test_distributions_in_cents(name, blank):
    content = text(NAV=NAV, **{name: np.where(PAID > 0, 100 * PAID, blank)})
    with pytest.warns(pb.PerfbookWarning, match="in hundredths"):
        np.testing.assert_allclose(read(content, unit="price")["NAV"], TOTAL_RETURN)


@pytest.mark.parametrize("price", ["Price", "Price (p)"])
def test_distributions_in_cents_beside_a_price_in_cents(price):
    content = text(**{price: 100 * NAV, "Dividend (p)": 100 * PAID})
    np.testing.assert_allclose(read(content, unit="price")[price], TOTAL_RETURN)


def test_a_small_distribution_in_cents_beside_a_price_in_dollars():
    content = text(**{"NAV ($)": NAV, "Dividend (cents)": PAID})
    with pytest.warns(pb.PerfbookWarning, match="in hundredths"):
        returns = read(content, unit="price")["NAV ($)"]
    np.testing.assert_allclose(returns, ((NAV + PAID / 100) / NAV.shift() - 1)[1:])


def test_a_level_dividend_that_is_raised_each_year():
    paid = 0.08 + MONTH // 12 / 100
    returns = read(text(NAV=NAV, Dividend=paid), unit="price")["NAV"]
    np.testing.assert_allclose(returns, ((NAV + paid) / NAV.shift() - 1)[1:])


def test_a_share_class_named_income_is_a_fund():
    gives_the_index(text(NAV=INDEX, **{"Income (Acc)": INDEX / 1500}))


def test_distributions_that_the_price_does_not_fall_by():
    content = text(NAV=NAV, Dividend=100 * PAID)
    refused(content, "not in cents", unit="price")
    refused(content, "not in cents", unit="price", distributions="Dividend")


def test_the_last_dividend_in_every_row_is_asked_about():
    last = pd.Series(PAID, INDEX.index).replace(0, np.nan).ffill()
    refused(text(NAV=NAV, **{"Last dividend": last}), "repeats", unit="price")


def test_a_price_of_reinvestment_leaves_a_way_through():
    reinvested = {"Reinvest price": NAV.where(PAID > 0)}
    content = text(NAV=NAV, Distribution=PAID, **reinvested)
    returns = read(
        content, unit="price", **options_for("If they belong to 'NAV'", content)
    )
    np.testing.assert_allclose(returns["NAV"], TOTAL_RETURN)


@pytest.mark.parametrize("name", ["Net invested", "Book cost", "Cost", "COST BASIS"])
@pytest.mark.parametrize("rows", [4, 7, 37])
@pytest.mark.parametrize("beside", [[], ["Gain"], ["Index", "Bonds"]], ids=str)
def test_the_money_invested_is_no_price_in_a_statement_of_any_length(
    name, rows, beside
):
    flows = np.random.default_rng(1).normal(0, 900, len(INDEX)).round(2) * (MONTH > 0)
    value, cost = worth(flows), 50_000 + flows.cumsum()
    others = {"Gain": value - cost, "Index": INDEX, "Bonds": 99.5 + np.sin(MONTH)}
    table = pd.DataFrame({"Value": value, name: cost} | {c: others[c] for c in beside})
    content = table[:rows].to_csv()
    refused(content, name, unit="price")
    returns = read(content, unit="price", flows=f"{name}:total", columns="Value")
    np.testing.assert_allclose(returns["Value"], RETURNS[: rows - 1], atol=1e-12)


def test_cost_among_tickers_is_a_share():
    gives_the_index(text(AAPL=INDEX / 20, COST=INDEX / 13))


@pytest.mark.parametrize("name", ["b", "Deposits to date"])
def test_deposits_into_a_falling_market_have_a_hint(name):
    index = pb.datasets.sp500()["SP500"]["2007-12":"2008"].resample("QE").last()
    paid = np.array([0, 500, 500, 500, 500])
    value = worth(paid, 20_000, index)
    column = paid if name == "b" else 20_000 + paid.cumsum()
    content = pd.DataFrame({"a": value, name: column}).to_csv()
    with pytest.raises(pb.PerfbookError) as asked:
        read(content, unit="price")
    returns = read(content, unit="price", **asked.value.hints[0].options)
    np.testing.assert_allclose(returns["a"], index.pct_change()[1:], atol=1e-12)


@pytest.mark.parametrize("sign, way", [(1, "in"), (-1, "out")])
@pytest.mark.parametrize(
    "start, rows",
    [("1999-01", 37), ("2000-03", 13), ("2001-12", 7), ("2005-06", 13), ("2013-01", 7)],
)
def test_a_total_from_nothing_is_never_read_as_amounts(start, rows, sign, way):
    """In these months the market's own moves are much like such amounts."""
    index = pb.datasets.sp500()["SP500"][start:].resample("ME").last()[:rows]
    paid = np.where(np.arange(rows) > 0, 300.0, 0)
    value = worth(sign * paid, 30_000, index)
    content = pd.DataFrame({"a": value, "b": paid.cumsum()}).to_csv()
    with pytest.raises(pb.PerfbookError) as asked:
        read(content, unit="price")
    hint = next(h for h in asked.value.hints if h.case.endswith(f"paid {way}"))
    with warnings.catch_warnings(action="ignore", category=pb.PerfbookWarning):
        returns = read(content, unit="price", **hint.options)
    np.testing.assert_allclose(returns["a"], index.pct_change()[1:], atol=1e-12)
