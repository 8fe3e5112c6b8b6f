"""`Attribution.table` and `.by_period_and_segment`."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import perfbook as pb

EFFECTS = ["allocation", "selection", "interaction"]
WAYS = [
    {"method": "geometric"},
    {"method": "hood_beebower"},
    *({"linking": how} for how in ("carino", "menchero", "grap", "frongello")),
]


def two_periods(names=("shares", "bonds")):
    rows = (
        [[0.5, 0.5], [0.7, 0.3]],
        [[0.2, 0.0], [-0.1, 0.1]],
        [[0.4, 0.6], [0.4, 0.6]],
        [[0.1, 0.05], [0.0, 0.05]],
    )
    return [pd.DataFrame(x, ["Q1", "Q2"], pd.Index(list(names))) for x in rows]


def test_the_table_is_the_one_worked_on_paper():
    """The portfolio returns 10% and -4%, and the benchmark 7% and 3%."""
    table = pb.brinson(*two_periods()).table
    assert table.index.tolist() == ["shares", "bonds", "Total"]
    on_paper = {
        "portfolio_weight": [0.6, 0.4, 1],
        "benchmark_weight": [0.4, 0.6, 1],
        "portfolio_return": [0.08, 0.1, 0.056],
        "benchmark_return": [0.1, 0.1025, 0.1021],
        "portfolio_contribution": [0.023, 0.033, 0.056],
        "benchmark_contribution": [0.04, 0.0621, 0.1021],
    }
    assert table.columns.tolist() == [*on_paper, *EFFECTS, "total_effect"]
    assert_allclose(table[list(on_paper)], pd.DataFrame(on_paper))
    assert_allclose(table["total_effect"], table[EFFECTS].sum(axis=1))


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_both_tables_add_up(way):
    result = pb.brinson(*two_periods(), **way)
    summed = result.table.drop(columns=["portfolio_return", "benchmark_return"])
    assert_allclose(summed.iloc[:-1].sum(), summed.loc["Total"])
    geometric = way.get("method") == "geometric"
    excess = 1.056 / 1.1021 - 1 if geometric else 0.056 - 0.1021
    assert summed.loc["Total", "total_effect"] == pytest.approx(excess)

    cells = result.by_period_and_segment
    assert_allclose(cells.groupby("segment", sort=False).sum(), result.by_segment)
    if not geometric:
        assert_allclose(cells.groupby("period").sum(), result.by_period)


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_a_long_record_adds_up_like_its_cells(way):
    rng, shape = np.random.default_rng(0), (700, 200)
    w, W = (pd.DataFrame(rng.dirichlet(np.ones(200), 700)) for _ in range(2))
    r, b = (pd.DataFrame(rng.normal(0, 0.01, shape)) for _ in range(2))
    result = pb.brinson(w, r, W, b, **way)
    cells = result.by_period_and_segment
    assert_allclose(cells.groupby("segment").sum(), result.by_segment, atol=1e-14)
    R, B = (1 + (w * r).sum(axis=1)).prod(), (1 + (W * b).sum(axis=1)).prod()
    if way.get("method") == "geometric":
        assert (1 + result.by_period).prod().prod() == pytest.approx(R / B)
    else:
        assert result.total.sum() == pytest.approx(R - B)
        assert_allclose(cells.groupby("period").sum(), result.by_period, atol=1e-14)


def test_a_cell_is_found_by_its_period_and_segment():
    cells = pb.brinson(*two_periods(), linking="grap").by_period_and_segment
    assert cells.loc[("Q2", "shares"), "selection"] == pytest.approx(0.4 * -0.1 * 1.1)


def test_a_return_that_only_stands_in_is_not_shown():
    table = pb.brinson({"gold": 1}, {"gold": 0.1}, {"oil": 1}, {"oil": 0.2}).table
    assert_allclose(table["portfolio_return"], [0.1, np.nan, 0.1])
    assert_allclose(table["benchmark_return"], [np.nan, 0.2, 0.2])


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["Total", "=1+1"], ["Total", " =1+1", "[Total]"]),
        (["TOTAL ", "[total]"], ["TOTAL ", "[total]", "[[Total]]"]),
        ([10, 20], [10, 20, "Total"]),
        ([("Total", "=A1"), ("US", "oil")], ["Total", "US", "[Total]"]),
    ],
)
def test_no_name_corrupts_the_workbook(names, labels, tmp_path):
    table = pb.brinson(*two_periods(names)).table
    table.to_excel(tmp_path / "table.xlsx")
    _, *rows = openpyxl.load_workbook(tmp_path / "table.xlsx").active.iter_rows()
    assert [row[0].value for row in rows] == labels
    assert all(cell.data_type != "f" for row in rows for cell in row)
    assert_allclose([row[-1].value for row in rows], table["total_effect"])
