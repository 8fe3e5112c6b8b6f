"""`contribution` on awkward accounts, worked on paper, and on random trades."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import perfbook as pb

JAN, FEB, MAR, APR = "2024-01-31", "2024-02-29", "2024-03-31", "2024-04-30"
COLUMNS = ["date", "security", "sector", "value", "flow"]


def account(*rows):
    """Oil opens at 600 and ends February at 630. Cash opens at 400."""
    start = [(JAN, "Oil", "energy", 600, 0), (JAN, "Cash", "cash", 400, 0)]
    start.append((FEB, "Oil", "energy", 630, 0))
    return pd.DataFrame([*start, *rows], columns=COLUMNS)


def cash(value, flow, date=FEB):
    return date, "Cash", "cash", value, flow


def first(table):
    return table.iloc[0].dropna().to_dict()


def test_a_purchase_is_weighted_by_its_cost_and_disturbs_no_other_segment():
    c = pb.contribution(account((FEB, "Bank", "banks", 190, 200), cash(200, -200)))
    weights = {"Bank": 0.2, "Cash": 0.4, "Oil": 0.6, "Funding": -0.2}
    assert first(c.weights) == pytest.approx(weights)
    returns = {"Bank": -0.05, "Cash": 0, "Oil": 0.05, "Funding": 0}
    assert first(c.returns) == pytest.approx(returns)
    assert c.linked.to_dict() == pytest.approx({"Bank": -0.01, "Cash": 0, "Oil": 0.03})


def test_a_purchase_in_a_sector_that_is_held_needs_no_funding():
    positions = account((FEB, "Gas", "energy", 206, 200), cash(200, -200))
    c = pb.contribution(positions, by="sector")
    assert first(c.weights) == pytest.approx({"cash": 0.4, "energy": 0.6})
    assert first(c.returns) == pytest.approx({"cash": 0, "energy": 0.06})


def test_a_purchase_at_the_closing_price_has_no_weight():
    positions = account((FEB, "Bank", "banks", 0.3, 0.1 + 0.2), cash(399.7, -0.3))
    assert first(pb.contribution(positions).weights) == {
        "Bank": 0,
        "Cash": 0.4,
        "Oil": 0.6,
    }


def test_a_new_short_gains_when_its_price_falls():
    c = pb.contribution(account((FEB, "Bank", "banks", -90, -100), cash(500, 100)))
    found = [table["Bank"].item() for table in (c.weights, c.returns, c.contributions)]
    assert_allclose(found, [-0.1, -0.1, 0.01])


def test_a_loss_on_a_large_purchase_is_not_measured_on_a_scrap():
    scrap = (JAN, "Bank", "banks", 1, 0), (FEB, "Bank", "banks", 180, 199)
    c = pb.contribution(account(*scrap, cash(201, -199)))
    assert c.returns["Bank"].item() == pytest.approx(-0.1)


@pytest.mark.parametrize("gain", [-0.8, 4])
def test_a_purchase_that_dwarfs_the_opening_value_is_counted_in(gain):
    """On the opening 5 alone, these would be returns of -16% and 80%."""
    scrap = (JAN, "Bank", "banks", 5, 0), (FEB, "Bank", "banks", 200 + gain, 195)
    c = pb.contribution(account(*scrap, cash(205, -195)))
    assert c.returns["Bank"].item() == pytest.approx(gain / 200)
    assert c.weights["Funding"].item() == pytest.approx(-195 / 1005)


def test_one_period_meets_a_benchmark_that_is_given_by_sector():
    positions = account((FEB, "Bank", "banks", 190, 200), cash(200, -200))
    c = pb.contribution(positions, by="sector")
    W, b = {"energy": 0.7, "banks": 0.3}, {"energy": 0.08, "banks": 0.1}
    effects = pb.brinson(c.weights, c.returns, W, b).by_segment
    assert_allclose(effects.loc["banks"], [-0.1 * 0.014, 0.3 * -0.15, -0.1 * -0.15])
    assert effects.to_numpy().sum() == pytest.approx(0.02 - 0.086)


def test_the_tables_are_those_of_the_inputs_at_the_time_of_the_call():
    c = pb.contribution(account(cash(400, 0)))
    result = pb.brinson(c.weights, c.returns, c.weights, c.returns)
    c.returns.iloc[:] = c.weights.iloc[:] = 0.5
    assert_allclose(result.table.loc["Oil"].iloc[:4], [0.6, 0.6, 0.05, 0.05])


@pytest.mark.parametrize(
    ("invested", "returns", "day"),
    [
        (0.05, [0.3, 4, 2.5], FEB),
        (0.05, [0, 4, 2.5], FEB),
        (0.002, [0, 4, 2.5], FEB),
        (0.08, [0.4, 0.9, 0.8], FEB),
        (0.08, [0.01, 0.5, 0.3], "2024-02-01"),
    ],
)
def test_percentages_are_refused_in_a_fund_that_is_mostly_cash(invested, returns, day):
    weights = {"cash": 1 - invested, "a": invested / 2, "b": invested / 2}
    r = pd.DataFrame([returns] * 2, pd.to_datetime([JAN, day]), list(weights))
    with pytest.raises(pb.PerfbookError, match=r"^returns looks like percentages"):
        pb.brinson(weights, r, weights, r / 100)


def test_a_position_that_really_triples_keeps_its_opening_weight():
    rocket = (JAN, "Chip", "tech", 1000, 0), (FEB, "Chip", "tech", 3100, 100)
    c = pb.contribution(account(*rocket, cash(300, -100)))
    assert_allclose([c.weights["Chip"].item(), c.returns["Chip"].item()], [0.5, 2])


def test_income_is_the_payers_and_the_clients_money_is_nobodys():
    positions = account(cash(400 + 12 + 5000 + 2, 12 + 5000))
    positions.loc[2, "flow"] = -12
    assert first(pb.contribution(positions).contributions) == pytest.approx(
        {"Cash": 0.002, "Oil": 0.042}
    )


def test_a_security_is_sold_out_and_returns_after_an_absence():
    positions = pd.DataFrame(
        [
            *[(JAN, "Oil", "", 500, 0), cash(500, 0, JAN)],
            *[(FEB, "Oil", "", 0, -600), cash(1100, 600)],
            cash(1100, 0, MAR),
            *[(APR, "Oil", "", 511, 500), cash(600, -500, APR)],
        ],
        columns=COLUMNS,
    )
    c = pb.contribution(positions)
    assert_allclose(c.contributions["Oil"], [0.1, 0, 0.01])
    assert_allclose(c.returns["Oil"], [0.2, np.nan, 0.022])
    assert c.linked["Oil"] == pytest.approx(0.111)


def test_an_account_may_close_on_its_last_date():
    closed = (MAR, "Oil", "energy", 0, -630), cash(0, -400, MAR)
    assert_allclose(
        pb.contribution(account(cash(400, 0), *closed)).portfolio, [0.03, 0]
    )


def test_a_change_of_sector_takes_effect_in_the_next_period():
    positions = account(cash(400, 0), (MAR, "Oil", "power", 733, 0), cash(400, 0, MAR))
    positions.loc[2, "sector"] = "power"
    c = pb.contribution(positions, by="sector")
    assert_allclose(c.contributions[["energy", "power"]], [[0.03, 0], [0, 0.1]])


@pytest.mark.parametrize(
    ("gain", "weight"), [(10, 0.5), (-10, 0.5), (-700, 0.7)], ids=str
)
def test_a_day_trade_has_its_gain_and_an_assumed_weight(gain, weight):
    positions = account((FEB, "Bank", "banks", 0, -gain), cash(400 + gain, gain))
    with pytest.warns(pb.PerfbookWarning, match="2024-02-29, 'Bank' .* day trade"):
        c = pb.contribution(positions)
    assert c.linked["Bank"] == pytest.approx(gain / 1000)
    assert c.weights["Bank"].item() == pytest.approx(weight)


def test_longs_and_shorts_that_cancel_are_measured_on_one_side_or_apart():
    positions = account(
        *[(JAN, "Good", "banks", 200, 0), (JAN, "Bad", "banks", -200, 0)],
        *[(FEB, "Good", "banks", 220, 0), (FEB, "Bad", "banks", -208, 0)],
        cash(400, 0),
    )
    with pytest.warns(pb.PerfbookWarning, match="'banks' has longs and shorts"):
        c = pb.contribution(positions, by="sector")
    assert_allclose([c.linked["banks"], c.returns["banks"].item()], [0.012, 0.06])

    sided = positions.assign(short=positions["value"] < 0)
    apart = pb.contribution(sided, by=["sector", "short"])
    assert_allclose(apart.returns["banks"], [[0.1, 0.04]])


def test_a_nearly_neutral_book_is_not_taken_for_percentages():
    days = pd.bdate_range("2024-01-01", periods=6)
    rows = [(day, "Cash", "cash", 1000, 0) for day in days]
    for t, day in enumerate(days):
        rows += [
            (day, "Good", "banks", 510 + 3 * t, 0),
            (day, "Bad", "banks", -500, 0),
        ]
    c = pb.contribution(pd.DataFrame(rows, columns=COLUMNS), by="sector")
    result = pb.brinson(c.weights, c.returns, {"cash": 1}, c.returns[["cash"]])
    assert result.excess_return == pytest.approx(15 / 1010)


@pytest.mark.parametrize(("before", "after"), [(100, 0), (0, 100)])
def test_a_write_off_or_a_spin_off_must_be_stated_and_is_reported(before, after):
    rows = (JAN, "Bank", "energy", before, 0), (FEB, "Bank", "energy", after, 0)
    with pytest.warns(pb.PerfbookWarning, match=r"Row 4 .* with a flow of 0"):
        c = pb.contribution(account(*rows, cash(400, 0)), by="sector")
    assert c.portfolio.item() == pytest.approx((30 + after - before) / (1000 + before))


def test_a_security_named_funding_keeps_its_own_column():
    c = pb.contribution(account((FEB, "funding", "x", 190, 200), cash(200, -200)))
    assert c.weights.columns.tolist() == ["Cash", "Oil", "funding", "[Funding]"]


def test_several_classes_go_into_nested_brinson():
    positions = account((FEB, "Bank", "banks", 190, 200), cash(200, -200))
    c = pb.contribution(positions, by=["sector", "security"])
    oil = c.returns[[("energy", "Oil")]]
    result = pb.nested_brinson(c.weights, c.returns, oil * 0 + 1, oil)
    assert result.total.index.tolist() == ["sector", "security", "selection"]
    assert result.total.sum() == pytest.approx(0.02 - 0.05)


def traded(seed, periods=12):
    """A random account's positions, and the returns of its unit price.

    It keeps shares and cash as a bookkeeper would, and the returns use only the
    account's total and the client's money: no flow of any position.
    """
    rng = np.random.default_rng(seed)
    sectors = rng.choice(list("abcd"), 8)
    prices, shares = np.full(8, 50.0), rng.choice([0, 0, 20, 20, -20], 8)
    balance, flows, client = 10_000.0, np.zeros(8), 0.0
    units, unit_prices, rows = 1.0, [], []
    for t, date in enumerate(pd.date_range(JAN, periods=periods + 1, freq="ME")):
        if t:
            prices = prices * np.exp(rng.normal(0, 0.06, 8))
            flows = -shares * prices * 0.01 * (rng.random(8) < 0.2)
            for i in rng.integers(8, size=rng.integers(6)):
                order = rng.choice([-shares[i], 1 - shares[i], rng.integers(-40, 60)])
                for size in (order, -order) if rng.random() < 0.2 else (order,):
                    shares[i] += size
                    flows[i] += size * prices[i] * rng.normal(1, 0.03)
            client = rng.choice([0, 0, 3000, -500])
            balance = balance * 1.002 - flows.sum() + client
            sectors[rng.integers(8)] = rng.choice(list("abcde"))
        unit_prices.append((shares @ prices + balance - client) / units)
        units += client / unit_prices[-1]
        rows.append((date, "Cash", "cash", balance, client - flows.sum()))
        for i in np.flatnonzero((shares != 0) | (flows != 0)):
            rows.append((date, f"S{i}", sectors[i], shares[i] * prices[i], flows[i]))
    returns = pd.Series(unit_prices).pct_change().iloc[1:]
    return pd.DataFrame(rows, columns=COLUMNS), returns.to_numpy()


def quietly(positions, by="sector"):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "In the period to", pb.PerfbookWarning)
        return pb.contribution(positions, by=by)


@pytest.mark.parametrize("by", ["security", "sector"])
@pytest.mark.parametrize("seed", range(40))
def test_contributions_and_effects_add_up_whatever_was_traded(seed, by):
    (positions, R), (index, B) = traded(seed), traded(seed + 1000)
    c, other = quietly(positions, by), quietly(index, by)
    assert_allclose(c.contributions.sum(axis=1), R, atol=1e-13)
    assert_allclose(c.portfolio, R, atol=1e-13)
    assert_allclose(c.weights.sum(axis=1), 1)
    products = (c.weights * c.returns).fillna(0)[c.contributions.columns]
    assert_allclose(products, c.contributions, atol=1e-15)
    assert c.linked.sum() == pytest.approx(np.prod(1 + R) - 1, abs=1e-12)

    four = c.weights, c.returns, other.weights, other.returns
    result = pb.brinson(*four)
    assert_allclose(result.unlinked.sum(axis=1), R - B, atol=1e-12)
    assert_allclose(result.total.sum(), np.prod(1 + R) - np.prod(1 + B), atol=1e-12)
    shown = result.table["portfolio_contribution"]
    assert_allclose(shown[c.linked.index], c.linked, atol=1e-13)
    geometric = pb.brinson(*four, method="geometric").total
    assert_allclose((1 + geometric).prod(), np.prod((1 + R) / (1 + B)))


def dates_as(form):
    return lambda p: p.assign(date=p["date"].dt.strftime(form))


def with_blank_rows(positions):
    rows = positions.set_index(["date", "security"])
    return rows.reindex(pd.MultiIndex.from_product(rows.index.levels)).reset_index()


FORMS = {
    "shuffled": lambda p: p.sample(frac=1, random_state=0),
    "ISO text": dates_as("%Y-%m-%d"),
    "US text": dates_as("%m/%d/%Y"),
    "British text": dates_as("%d/%m/%Y"),
    "named months": dates_as("%d-%b-%Y"),
    "date objects": lambda p: p.assign(date=p["date"].dt.date),
    "categorical": lambda p: p.astype(dict.fromkeys(COLUMNS, "category")),
    "nullable": lambda p: p.convert_dtypes(),
    "Arrow": lambda p: p.convert_dtypes(dtype_backend="pyarrow"),
    "polars": lambda p: pytest.importorskip("polars").from_pandas(p),
    "all text": lambda p: p.astype(str),
    "headers": lambda p: p.rename(columns=lambda name: f" {name.title()}"),
    "indexed": lambda p: p.set_index(["date", "security"]),
    "blank flows": lambda p: p.assign(flow=p["flow"].where(p["flow"] != 0)),
    "blank rows": with_blank_rows,
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_the_table_changes_nothing(form):
    positions, R = traded(3)
    kept = positions.copy()
    c, plain = quietly(FORMS[form](positions)), quietly(positions)
    assert_allclose(c.portfolio, R, atol=1e-13)
    assert_allclose(c.weights, plain.weights, atol=1e-13)
    assert c.weights.index.tolist() == plain.weights.index.tolist()
    assert c.weights.columns.tolist() == plain.weights.columns.tolist()
    pd.testing.assert_frame_equal(positions, kept)


def changed(row, **cells):
    """Rows 0, 2 and 4 are Oil's, and 1, 3 and 5 are Cash's."""
    rows = cash(400, 0), (MAR, "Oil", "energy", 640, 0), cash(400, 0, MAR)
    positions = account(*rows).astype(object)
    for name, value in cells.items():
        positions.loc[row, name] = value
    return positions


SOUND = changed(0)
TOTALS = SOUND.groupby("date", as_index=False)["value"].sum()
REFUSED = [
    (changed(4, date=FEB), r"Row 4 of positions \(2024-02-29, Oil\) is a duplicate"),
    (SOUND.drop(2), r"Row 0 .*Oil\) has no value on 2024-02-29, but is held again"),
    (changed(2, value=None), r"Row 0 .*Oil\) has no value on 2024-02-29"),
    (changed(2, value=None, flow=5), "Row 2 .* a flow and no value"),
    (SOUND.drop(0), r"Row 2 .*Oil\) appears with no flow"),
    (changed(0, value=0).drop(columns="flow"), "Row 2 .* appears with no flow"),
    (SOUND.drop(4), r"Row 2 .*Oil\) vanishes on 2024-03-31 with no flow"),
    (changed(4, value=0, flow=None), "Row 4 .* vanishes with no flow"),
    (changed(4, value=0, flow=640), "Row 4 .* the wrong sign"),
    (account((FEB, "Gas", "", 190, -200), cash(200, 200)), "Row 3 .* the wrong sign"),
    (
        pd.concat([SOUND, TOTALS.assign(security="Grand total")], ignore_index=True),
        "Row 6 .* the total of the other rows",
    ),
    (changed(3, value=-630), r"Row 2 .*2024-02-29.* a total of 0,"),
    (changed(1, value=-700), "Row 0 .* a total of -100,"),
    (changed(2, sector=None), r"Row 2 .*Oil\) has no sector"),
    (changed(4, sector=" "), r"Row 4 .*Oil\) has no sector"),
    (changed(2, sector="Energy"), "is also spelt"),
    (changed(2, security=None), "Row 2 .* has no security"),
    (changed(2, date=None), "Row 2 .* has no date"),
    (changed(5, date="Total"), "Row 5 .* no date that can be read"),
    (changed(2, value="1,630"), "Row 2 .* has the value '1,630'"),
    (changed(2, flow=np.inf), "Row 2 .* an infinite flow"),
    (SOUND.assign(date=np.repeat([f"01/0{m}/2024" for m in "123"], 2)), "month first"),
    (SOUND.iloc[:2], "fewer than two dates"),
    (SOUND.iloc[:0], "fewer than two dates"),
    (SOUND.drop(columns="value"), "no column 'value'"),
    (SOUND.drop(columns="sector"), "no column 'sector'"),
    (SOUND.assign(Value=1), r"the columns \['value', 'Value'\]"),
    (SOUND.drop(columns="flow").assign(Flows=0), "'Flows', but none named 'flow'"),
]


@pytest.mark.parametrize(("positions", "message"), REFUSED, ids=[m for _, m in REFUSED])
def test_bad_positions_are_refused_by_row(positions, message):
    with pytest.raises(pb.PerfbookError, match=message):
        pb.contribution(positions, by="sector")


def test_positions_must_be_a_table():
    with pytest.raises(pb.PerfbookTypeError, match="not list"):
        pb.contribution([1, 2])


def test_linked_contributions_are_perfattrs():
    """Its Frongello effects against a benchmark that earns nothing, in 0.12.0."""
    positions = pd.DataFrame(
        {
            "date": [JAN] * 3 + [FEB] * 4 + [MAR] * 4,
            "security": ["Oil", "Air", "Cash"] + ["Oil", "Air", "Bank", "Cash"] * 2,
            "value": [600, -100, 500, 630, -92, 190, 413, 0, -150, 207, 819],
            "flow": [0, 0, 0, -12, 0, 200, -88, -655, -50, 0, 405],
        }
    )
    theirs = [0.000701139351, 0.005510078878, 0.001912357581, 0.064808939527]
    assert_allclose(pb.contribution(positions).linked, theirs, rtol=0, atol=1e-12)


@pytest.mark.parametrize("kind", [object, "string", "category"])
def test_a_long_table_in_any_order(kind):
    rng = np.random.default_rng(0)
    values = pd.DataFrame(100 * rng.lognormal(0, 0.01, (600, 500)).cumprod(axis=0))
    values = values.rename(columns="s{:03}".format)
    rows = values.rename_axis(index="date", columns="security").stack().rename("value")
    rows = rows.reset_index().astype({"security": kind}).sample(frac=1, random_state=0)
    gains = (values.iloc[-1] - values.iloc[0]) / values.iloc[0].sum()
    np.testing.assert_allclose(pb.contribution(rows).linked, gains, atol=1e-14)
    rows.iloc[-1, 1] = None
    with pytest.raises(pb.PerfbookError, match="has no security"):
        pb.contribution(rows)
