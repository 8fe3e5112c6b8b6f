"""Benchmarks and rates from other files, accounts, and what was understood."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from catalogue import assert_close

import perfbook as pb
from perfbook import cli
from perfbook.factsheet import files

DAILY = pb.datasets.sp500().iloc[:, -1].rename("Index")["2015-12-31":"2017-12-31"]
MONTHLY = DAILY.groupby(DAILY.index.to_period("M")).tail(1).rename("Fund")


def file(data):
    return io.StringIO(data.rename_axis("Date").to_csv())


def as_json(*arguments, **options):
    return json.loads(pb.report(*arguments, **options).render("json"))


@pytest.mark.parametrize(
    ("fund", "index", "count"),
    [
        (MONTHLY, DAILY, 24),
        (MONTHLY.rename(lambda day: day.replace(day=1)), DAILY, 24),
        (MONTHLY.rename(lambda day: day.replace(day=28)), DAILY, 24),
        (MONTHLY, DAILY["2016-01-12":"2017-12-20"], 22),
        (pd.concat([MONTHLY[:-1], DAILY[["2017-12-13"]]]), DAILY, 24),
        (DAILY.asfreq("D").ffill()[lambda p: p.index.day == 15], DAILY, 23),
        (DAILY.asfreq("W-FRI", method="ffill"), DAILY, 104),
        (pd.concat([DAILY[["2016-01-12"]], MONTHLY[1:]]), DAILY, 24),
        (MONTHLY[::3], MONTHLY, 8),
        (DAILY["2016-01-12":], MONTHLY, 23),
    ],
)
def test_one_asset_at_two_speeds_tracks_itself(fund, index, count):
    fund, index = file(fund.rename("Fund")), file(index.rename("Index"))
    report = as_json(fund, benchmark_file=index, unit="price")
    own = report["series"]["Fund"]
    assert own.get("observations_with_benchmark", own["observations"]) == count
    assert own["measures"]["tracking_error"] == pytest.approx(0, abs=1e-10)
    assert "were compounded to" in " ".join(report["notes"])


@pytest.mark.parametrize("fund", [DAILY, MONTHLY])
@pytest.mark.parametrize("freq", ["B", "W", "MS", "QS"])
def test_a_yield_costs_the_fund_no_row(fund, freq):
    yields = pd.Series(3.0, pd.date_range("2015-10-01", "2017-11-30", freq=freq))
    returns = fund.pct_change().dropna().rename("Fund")
    rate = {"rf_file": file(yields.rename("Bill")), "rf_unit": "yield"}
    report = as_json(file(fund.rename("Fund")), unit="price", **rate)
    own = report["series"]["Fund"]
    excess = returns - (1.03 ** (fund.index.diff().days[1:].to_numpy() / 365.25) - 1)
    assert own["observations"] == len(returns)
    assert own["measures"]["sharpe_ratio"] == pytest.approx(
        excess.mean() / excess.std()
    )


def nth(n):
    return DAILY.groupby(DAILY.index.to_period("M")).nth(n).rename("Fund")


ON_THE_FIRST = DAILY.asfreq("D").ffill()[lambda p: p.index.day == 1].rename("Fund")
FRIDAYS = DAILY.asfreq("W-FRI", method="ffill")


@pytest.mark.parametrize("prices", [nth(0)[1:], nth(9).iloc[1:], nth(-3), ON_THE_FIRST])
@pytest.mark.parametrize("layout", ["two files", "one file", "returns"])
def test_a_fund_meets_a_daily_benchmark_between_its_own_dates(prices, layout):
    options = {"benchmark_file": file(DAILY), "benchmark_unit": "price"}
    if layout == "two files":
        report = as_json(file(prices), unit="price", **options)
    elif layout == "one file":
        both = pd.concat([prices, DAILY], axis=1, sort=True)
        report = as_json(file(both), "Index", unit="price")
    else:
        report = as_json(prices.pct_change(), **options)
    measures = report["series"]["Fund"]["measures"]
    assert_close(measures["cumulative_return"], prices.iloc[-1] / prices.iloc[0] - 1)
    if layout == "returns":  # They do not tell on which day the first one starts.
        assert measures["r_squared"] > 0.9
    else:
        assert_close([measures["beta"], measures["tracking_error"]], [1, 0])


@pytest.mark.parametrize(
    ("fund", "index"),
    [
        (nth(0)[1:], MONTHLY),
        (MONTHLY, nth(9).iloc[1:]),
        (ON_THE_FIRST, MONTHLY),
        (MONTHLY, FRIDAYS),
        (FRIDAYS, MONTHLY),
    ],
)
def test_values_of_different_days_are_not_compared(fund, index):
    with pytest.raises(pb.PerfbookError, match="on different days") as caught:
        pb.report(file(fund), benchmark_file=file(index), unit="price")
    assert caught.value.option == "benchmark"


@pytest.mark.parametrize("rf", [0.0001, "0.01%/day", "series"])
def test_a_slower_and_shorter_benchmark_takes_nothing_from_the_fund(rf):
    returns = 2 * DAILY.pct_change().dropna().rename("Fund")
    rate = 0 * returns + 0.0001 if rf == "series" else rf
    index = file(MONTHLY[6:].rename("Index"))
    sheet = pb.report(returns, benchmark_file=index, benchmark_unit="price", rf=rate)
    own = sheet.summary["Fund"].droplevel(0)
    assert (own["Observations"], own["Observations with benchmark"]) == (503, 18)
    assert_close(own["Annualized volatility"], returns.std() * 252**0.5)
    assert_close(own["Sharpe ratio"], (returns.mean() - 0.0001) / returns.std())
    days = returns["2016-07":].groupby(lambda day: (day.year, day.month))
    cash = 1.0001 ** days.count().to_numpy() if rf == "series" else 1
    growth = days.apply(lambda r: (1 + r).prod()).to_numpy()
    market = MONTHLY.pct_change()[7:].to_numpy() + 1
    assert_close(own["Beta"], np.polyfit(market - cash, growth - cash, 1)[0])
    assert "Alpha, per month" in sheet.render("html")


@pytest.mark.parametrize("side", ["fund", "benchmark"])
def test_a_carried_price_is_in_no_comparison(side):
    holed = MONTHLY.drop(MONTHLY.index[9])
    fund, index = (holed, DAILY) if side == "fund" else (MONTHLY, holed)
    sheet = pb.report(file(fund), benchmark_file=file(index), unit="price")
    table = sheet.summary.droplevel(0)
    assert_close(table.loc["Tracking error"], [0, 0])
    total = MONTHLY.iloc[-1] / MONTHLY.iloc[0] - 1
    assert_close(table.loc["Cumulative return"], [total] * 2)
    assert "Sharpe" in sheet.render("html")


def test_a_late_starter_is_not_compared_over_a_part_of_a_month():
    late = pd.concat([DAILY[["2016-06-14"]], MONTHLY["2016-06":]]).rename("Late")
    funds = pd.concat([MONTHLY, late], axis=1, sort=True)
    table = pb.report(file(funds), benchmark_file=file(DAILY), unit="price").summary
    assert_close(table.droplevel(0).loc["Tracking error"], [0] * 3)
    assert list(table.loc[("Record", "Observations")]) == [24, 19, 24]


@pytest.mark.parametrize("apart", [True, False])
def test_a_policy_rate_stays_in_force(apart):
    changes = pd.to_datetime(["2015-12-31", "2016-08-04", "2016-11-02"])
    policy = pd.Series([0.5, 0.25, 1.0], changes, name="Policy")
    if apart:
        options = {"source": file(MONTHLY), "rf_file": file(policy)}
    else:
        both = pd.concat([MONTHLY, policy], axis=1, sort=True)
        options = {"source": file(both), "rf": "Policy"}
    own = as_json(**options, unit="price", rf_unit="yield")["series"]["Fund"]
    daily = policy.reindex(pd.date_range("2015-12-31", MONTHLY.index[-1])).ffill()
    wealth = ((1 + daily / 100) ** (1 / 365.25)).cumprod()[MONTHLY.index]
    excess = MONTHLY.pct_change() - wealth.pct_change()
    assert_close(own["measures"]["sharpe_ratio"], excess.mean() / excess.std())


def test_a_policy_rate_is_not_taken_for_returns():
    text = (
        "Date,Policy\n2015-12-31,0.5%\n2016-08-04,0.25%\n2016-11-02,1%\n2018-01-09,2%"
    )
    with pytest.raises(pb.PerfbookError, match="no regular dates") as asked:
        pb.report(MONTHLY.pct_change()[1:], rf_file=io.StringIO(text))
    assert {"rf_unit": "yield"} in [hint.options for hint in asked.value.hints]


def test_each_file_is_read_once(monkeypatch):
    reads, read = [], files.read
    monkeypatch.setattr(files, "read", lambda *given: reads.append(1) or read(*given))
    index = io.StringIO("Date,Index\n01/02/2020,0.01\n01/03/2020,0.02")
    with pytest.raises(pb.PerfbookError):
        pb.report(file(MONTHLY), unit="price", dayfirst=True, benchmark_file=index)
    assert len(reads) == 2


def test_columns_of_one_file_have_their_own_units():
    text = "Year,Fund,Index,Bill\n2019,100,1,2\n2020,110,5,2\n2021,99,-5,2\n2022,99,0,2"
    options = {"unit": "price", "benchmark_unit": "percent", "rf_unit": "yield"}
    report = as_json(io.StringIO(text), "Index", rf="Bill", **options)
    measures = report["series"]["Fund"]["measures"]
    assert (measures["beta"], measures["sharpe_ratio"]) == pytest.approx((2, -0.2))
    used = {"Fund": "price", "Index": "percent", "Bill": "yield"}
    assert report["understood"][0]["used"] == used


def test_an_account_has_both_returns():
    text = "Date,Value,Cash\n2020-12-31,100,0\n2021-12-31,250,100\n2022-12-31,200,0\n"
    report = as_json(io.StringIO(text), unit="price", flows="Cash")
    assert report["series"]["Value"]["measures"]["cumulative_return"] == pytest.approx(
        0.2
    )
    assert report["account"]["time_weighted_return"] == pytest.approx(0.2)
    assert report["account"]["money_weighted_return"] == pytest.approx(0, abs=1e-9)


def test_an_account_with_rows_between_month_ends_is_measured_by_month():
    extra = pd.to_datetime(["2016-03-10", "2016-07-19", "2017-02-07", "2017-05-16"])
    values = DAILY[MONTHLY.index.union(extra)].to_frame("Value").assign(Cash=0)
    own = as_json(file(values), unit="price", flows="Cash")["series"]["Value"]
    assert own["observations"] == 24
    volatility = MONTHLY.pct_change().std() * np.sqrt(12)
    assert own["measures"]["annualized_volatility"] == pytest.approx(volatility)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    MONTHLY.pct_change().dropna().to_csv("fund.csv")
    DAILY.to_csv("index.csv")
    return lambda flags: (
        cli.main(["report", "fund.csv", *flags.split()]),
        *capsys.readouterr(),
    )


@pytest.mark.parametrize("format", ["text", "csv", "json"])
def test_every_format_opens_with_the_reading_and_warns_on_standard_error(run, format):
    MONTHLY.pct_change()[1:7].to_csv("fund.csv")
    status, out, err = run(f"--format {format}")
    assert status == 0 and "a row for each date" in out[:300]
    assert err.startswith("perfbook: Warning: ")


def test_a_hint_names_the_flag_of_the_file_that_it_is_about(run):
    err = run("--benchmark-file index.csv")[2]
    assert "index.csv: " in err and "--benchmark-unit price" in err
    flags = "--benchmark-file index.csv --benchmark-unit price"
    assert "never overwritten" in run(f"{flags} -o index.csv")[2]
    assert "--rf-unit: " in run("--rf-unit yield")[2]


EIGHTIES = pb.datasets.industries()["1979":"1982"][["Manuf", "RF"]]
# Invented: inflation climbs until cash earns 4% a month, and lifts the shares too.
INFLATED = EIGHTIES.add(np.linspace(0, 0.03, 48), axis=0)


@pytest.mark.parametrize("data", [EIGHTIES, INFLATED, INFLATED[-12:]])
@pytest.mark.parametrize("source", ["frame", "one file", "two files"])
def test_high_interest_is_a_rate(data, source):
    if source == "two files":
        sheet = pb.report(file(data["Manuf"]), rf_file=file(data["RF"]))
    else:
        sheet = pb.report(data if source == "frame" else file(data), rf="RF")
    excess = data["Manuf"] - data["RF"]
    sharpe = sheet.summary.loc[("Reward for risk", "Sharpe ratio"), "Manuf"]
    assert sharpe == pytest.approx(excess.mean() / excess.std())
    assert [caution.option for caution in sheet.warnings] == ["rf"]
    assert "Sharpe" in sheet.render("text")


SPEEDS = {
    "monthly": MONTHLY,
    "daily": DAILY,
    "weekly": DAILY.groupby(DAILY.index.to_period("W")).tail(1),
    "quarterly": MONTHLY[::3],
    "mid-month": nth(9).iloc[1:],
}


@pytest.mark.parametrize("names", [list(SPEEDS), ["mid-month", "monthly"]])
def test_funds_with_different_dates_each_meet_a_daily_benchmark(names):
    yields = pd.Series(3.0, pd.date_range("2015-10-01", "2017-12-31"), name="Bill")
    funds = pd.concat({name: SPEEDS[name] for name in names}, axis=1, sort=True)
    others = {"benchmark_file": file(DAILY), "rf_file": file(yields)}
    sheet = pb.report(file(funds), unit="price", rf_unit="yield", **others)
    table = sheet.summary.droplevel(0)
    assert list(table) == [*names, "Index"]
    for name in names:
        prices = SPEEDS[name]
        excess = prices.pct_change() - (1.03 ** (prices.index.diff().days / 365.25) - 1)
        own = table.loc[["Beta", "Tracking error", "Sharpe ratio"], name]
        assert_close(own, [1, 0, excess.mean() / excess.std()])
        assert table.loc["Observations", name] == len(prices) - 1
    assert sheet.render("html").count('alt="Wealth: ') == len(names)


def test_returns_of_two_frequencies_meet_a_daily_benchmark_in_memory():
    funds = pd.concat([MONTHLY.pct_change(), DAILY.pct_change()], axis=1, sort=True)
    table = pb.report(funds, DAILY.pct_change()).summary.droplevel(0)
    assert_close(table.loc["Beta"], [1, 1, 1])
    with pytest.raises(pb.PerfbookError, match="differ in frequency"):
        pb.report(funds, DAILY.pct_change(), rf=0.0001)


def test_a_high_yield_with_its_unit_is_a_rate(r):
    yields = file(pd.Series(41.0, r.index, name="Policy"))
    summary = pb.report(r, rf_file=yields, rf_unit="yield").summary.droplevel(0)
    days = r.index.days_in_month.to_numpy()
    excess = r - (1.41 ** (days / 365.25) - 1)
    assert summary.loc["Sharpe ratio"].item() == pytest.approx(
        excess.mean() / excess.std()
    )


def test_a_short_last_period_is_annualized_by_its_dates():
    dates = pd.date_range("2012", "2018", freq="YE").append(
        pd.to_datetime(["2018-02-28"])
    )
    prices = pd.Series(
        [100, 120, 115, 140, 150, 170, 172], dates.rename("Date"), name="Fund"
    )
    summary = pb.report(file(prices), unit="price").summary.droplevel(0)
    years = (dates[-1] - dates[0]).days / 365.25
    assert summary.loc["Annualized return"].item() == pytest.approx(
        1.72 ** (1 / years) - 1
    )
    calmar = (1.72 ** (1 / years) - 1) / (1 - 115 / 120)
    assert summary.loc["Calmar ratio"].item() == pytest.approx(calmar)
