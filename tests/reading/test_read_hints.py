"""Following a hint gives the right result, for every hint of every question."""

import ast
import io
import sys
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from exports import CLEAN, FUND, read, table, workbook

import perfbook as pb
from perfbook import reading
from perfbook._engine.problems import Hint

PRICE = {"unit": "price"}


def monthly(**columns):
    frame = pd.DataFrame(columns)
    dates = pd.date_range("2020-01-31", periods=len(frame), freq="ME", name="Date")
    return frame.set_axis(dates).to_csv()


def sheets(hidden=False):
    content = workbook(A=[("2020-01", 0.01)], B=[("2020-01", 0.02)])
    book = openpyxl.load_workbook(io.BytesIO(content))
    book["B"].sheet_state = "hidden" if hidden else "visible"
    book.save(file := io.BytesIO())
    return file.getvalue()


def moves(*prices):
    return np.divide(prices[1:], prices[:-1]) - 1


IN_OUT = monthly(
    Value=[1000, 1520, 1296, 1360.8], IN=[0, 500, 0, 0], OUT=[0, 0, 300, 0]
)
NET, GROSS = [0.02, 0.05, 0.05], moves(1000, 1520, 1296, 1360.8)
YIELDS = np.array([4.0, 4.1, 4.3, 4.2])
EARNED = (1 + YIELDS / 100) ** (1 / 12) - 1
MORNING = "Date,Value,Deposit\n2024-03-04,1000,0\n2024-03-05,9900,9000"
BY_TIMING = {"end": [-0.1], "start": [-0.01], "split": [-0.01]}
TWO = "Gross\nDate,F\n2020-01,0.02\n2020-02,0.03\n\nNet\nDate,F\n{}-01,0.01\n{}-02,0.02"

# For each question: the file, the options given, and each hint with its returns.
QUESTIONS = {
    "in and out": (
        IN_OUT,
        PRICE,
        [({"flows": ["IN", "OUT"]}, NET), ({"trust_unit": True}, GROSS)],
    ),
    "only the inflows are named": (
        IN_OUT,
        PRICE | {"flows": "IN"},
        [
            ({"flows": ["IN", "OUT"]}, NET),
            ({"trust_unit": True}, [0.02, GROSS[1], 0.05]),
        ],
    ),
    "the choice hides the flows": (
        IN_OUT,
        PRICE | {"columns": "Value"},
        [({"flows": ["IN", "OUT"]}, NET), ({"trust_unit": True}, GROSS)],
    ),
    "the unit, and then the flows": (
        IN_OUT,
        {"columns": "Value"},
        [
            (PRICE | {"flows": ["IN", "OUT"]}, NET),
            ({"trust_unit": True}, [1000, 1520, 1296, 1360.8]),
        ],
    ),
    "flows without the unit": (IN_OUT, {"flows": ["IN", "OUT"]}, [(PRICE, NET)]),
    "a running total": (
        monthly(invested=[1000, 1500, 2000, 2500], equity=[1000, 1520, 1944, 2541.2]),
        PRICE,
        [
            ({"flows": "invested"}, [0.02, -0.05, 0.05]),
            (
                {"trust_unit": True},
                np.c_[[0.5, 1 / 3, 0.25], moves(1000, 1520, 1944, 2541.2)],
            ),
        ],
    ),
    "two columns that are paid together": (
        monthly(Pot=[1000, 1010, 1000], Own=[2, 2, 2], Firm=[3, 3, 3]),
        PRICE | {"flows": ["Own", "Firm"]},
        [
            ({"flows": ["Own", "Firm:out"]}, [11 / 1000, -9 / 1010]),
            ({"flows": ["Own", "Firm:in"]}, [5 / 1000, -15 / 1010]),
        ],
    ),
    "a few amounts that may be a running total": (
        monthly(Pot=[10000, 10100, 9900, 10200], Saved=[10, 22, 31, 44]),
        PRICE | {"flows": "Saved"},
        [
            ({"flows": "Saved:total"}, [88 / 10000, -209 / 10100, 287 / 9900]),
            ({"flows": "Saved:in"}, [78 / 10000, -231 / 10100, 256 / 9900]),
            ({"flows": "Saved:total:out"}, [112 / 10000, -191 / 10100, 313 / 9900]),
            ({"trust_unit": True}, [78 / 10000, -231 / 10100, 256 / 9900]),
        ],
    ),
    "a second column of the same dividends": (
        monthly(NAV=[100, 99, 101], Dividend=[0, 2, 0], **{"Dividend tax": [0, 1, 0]}),
        PRICE,
        [
            ({"distributions": "Dividend"}, [0.01, 2 / 99]),
            ({"distributions": ["Dividend", "Dividend tax"]}, [0.02, 2 / 99]),
        ],
    ),
    "amounts that match no jump": (
        monthly(基準価額=[10000, 10100, 10250, 10150], 分配金=[None, 50, 50, 50]),
        PRICE,
        [
            ({"flows": "分配金"}, [50 / 10000, 100 / 10100, -150 / 10250]),
            ({"distributions": "分配金"}, [150 / 10000, 200 / 10100, -50 / 10250]),
            ({"columns": "基準価額"}, moves(10000, 10100, 10250, 10150)),
            (
                {"columns": ["基準価額", "分配金"]},
                np.c_[moves(10000, 10100, 10250, 10150), [np.nan, 0, 0]],
            ),
        ],
    ),
    "the choice hides dividends": (
        monthly(NAV=[100, 99, 99], Dividend=[0, 2, 0]),
        PRICE | {"columns": "NAV"},
        [
            ({"distributions": "Dividend"}, [0.01, 0]),
            ({"trust_unit": True}, [-0.01, 0]),
        ],
    ),
    "whose flows": (
        monthly(A=[100, 152], B=[200, 256], Flow=[0, 50]),
        PRICE | {"flows": "Flow"},
        [({"columns": "A"}, [0.02]), ({"columns": "B"}, [0.03])],
    ),
    "flows beside a value and an index": (
        monthly(A=[1000, 1520, 1596], B=[10, 11, 9.9], C=[0, 500, 0]),
        PRICE,
        [
            ({"flows": "C", "columns": "A"}, [0.02, 0.05]),
            ({"columns": "B"}, [0.1, -0.1]),
            ({"trust_unit": True}, [[0.52, 0.1], [0.05, -0.1]]),
        ],
    ),
    "a split": (
        monthly(close=[100, 102, 51], volume=[10, 12, 30], split_coefficient=[1, 1, 2]),
        PRICE,
        [({"trust_unit": True}, [0.02, -0.5])],
    ),
    "a holding": (
        monthly(Price=[10, 11, 9.9], Units=[5, 5, 8], Value=[50, 55, 79.2]),
        PRICE,
        [
            ({"columns": "Price"}, [0.1, -0.1]),
            ({"trust_unit": True}, [[0.1, 0.1], [-0.1, 0.44]]),
        ],
    ),
    "the hour of a flow": (
        MORNING,
        PRICE | {"flows": "Deposit"},
        [({"flows_at": at}, right) for at, right in BY_TIMING.items()],
    ),
    "the flows, and then their hour": (
        MORNING,
        PRICE,
        [
            *(
                ({"flows": "Deposit", "flows_at": at}, right)
                for at, right in BY_TIMING.items()
            ),
            ({"trust_unit": True}, [8.9]),
        ],
    ),
    "a sign that may be reversed": (
        monthly(Value=[1000, 1100], Flow=[0, -90]),
        PRICE | {"flows": "Flow"},
        [({"trust_unit": True}, [0.19])],
    ),
    "a sudden 0": (
        monthly(F=[100, 101, 0]),
        PRICE,
        [({"trust_unit": True}, [0.01, -1])],
    ),
    "returns as prices": (
        CLEAN,
        PRICE,
        [
            ({"unit": "decimal"}, FUND),
            ({"unit": "percent"}, np.divide(FUND, 100)),
        ],
    ),
    "a header that says percent": (
        "Date,Return (%)\n2020-01,0.15\n2020-02,-0.1",
        {},
        [({"unit": "percent"}, [0.0015, -0.001]), ({"trust_unit": True}, [0.15, -0.1])],
    ),
    "yields as returns": (
        monthly(Yield=YIELDS),
        {"unit": "percent"},
        [({"unit": "yield"}, EARNED), ({"trust_unit": True}, YIELDS / 100)],
    ),
    "yields as prices": (
        monthly(Yield=YIELDS),
        PRICE,
        [({"unit": "yield"}, EARNED), ({"trust_unit": True}, moves(*YIELDS))],
    ),
    "prices as yields": (
        monthly(F=[100, 110]),
        {"unit": "yield"},
        [(PRICE, [0.1]), ({"trust_unit": True}, np.power([2, 2.1], 1 / 12) - 1)],
    ),
    "yields beside a price": (
        monthly(F=[100, 110, 99, 99], Yield=YIELDS),
        PRICE,
        [
            ({"unit": "yield", "columns": "Yield"}, EARNED),
            ({"columns": "F"}, [0.1, -0.1, 0]),
            ({"trust_unit": True}, np.c_[[0.1, -0.1, 0], moves(*YIELDS)]),
        ],
    ),
    "text in one column": (
        monthly(A=[0.01, 0.02], B=[0.01, "x"]),
        {},
        [({"columns": "A"}, [0.01, 0.02])],
    ),
    "two columns of one name": (
        "Date,A,A,B\n2020-01,0,0,0.01",
        {},
        [({"columns": "B"}, [0.01])],
    ),
    "the decimal mark": (
        table(cells=["1,250", "1,000", "990"], separator=";"),
        PRICE,
        [({"decimal": "."}, [-0.2, -0.01]), ({"decimal": ","}, [-0.2, 989])],
    ),
    "the wrong decimal mark": (CLEAN, {"decimal": ","}, [({"decimal": "."}, FUND)]),
    "day or month": (
        "Date,F\n02/01/2020,0.01\n01/02/2020,0.02",
        {},
        [({"dayfirst": True}, [0.01, 0.02]), ({"dayfirst": False}, [0.02, 0.01])],
    ),
    "an odd order of the dates": (
        table(["12/01/2020", "01/01/2021", "02/01/2021"]),
        {"dayfirst": True},
        [({"dayfirst": False}, FUND), ({"dayfirst": True, "trust_unit": True}, FUND)],
    ),
    "dates that a spreadsheet swapped": (
        workbook(A=[(pd.Timestamp("2020-10-01"), 0.01), ("13/01/2020", -0.02)]),
        {},
        [({"dayfirst": True}, [-0.02, 0.01])],
    ),
    "two columns of dates": (
        "A,B,F\n2020-01,2021-02,0.01\n2020-02,2021-01,0.02",
        {},
        [({"date_column": "A"}, [0.01, 0.02]), ({"date_column": "B"}, [0.02, 0.01])],
    ),
    "early serial numbers": (
        table([21945, 21974, 22005]),
        {},
        [({"date_column": "Date"}, FUND)],
    ),
    "a row below the table": (CLEAN + "Fee,0.01", {}, [({"table": 0}, FUND)]),
    "two tables": (
        TWO.format(2020, 2020),
        {},
        [({"table": 0}, [0.02, 0.03]), ({"table": 1}, [0.01, 0.02])],
    ),
    "two tables with other dates": (
        TWO.format(2021, 2021),
        {},
        [({"table": 0}, [0.02, 0.03]), ({"table": 1}, [0.01, 0.02])],
    ),
    "quarters or quartiles": (
        "Year,Q1,Q2,Q3,Q4\n2020,1%,2%,3%,-1%",
        {},
        [({"columns": ["Q1", "Q2", "Q3", "Q4"]}, [0.01, 0.02, 0.03, -0.01])],
    ),
    "two sheets": (sheets(), {}, [({"sheet": "A"}, [0.01]), ({"sheet": "B"}, [0.02])]),
    "a hidden sheet": (sheets(hidden=True), {}, [({"sheet": "B"}, [0.02])]),
    "a sheet of a text": (CLEAN, {"sheet": 0}, [({"sheet": None}, FUND)]),
}


def problem(content, options):
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises((pb.PerfbookError, pb.PerfbookWarning)) as caught,
    ):
        read(content, **options)
    return caught.value


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.filterwarnings("ignore::perfbook.PerfbookWarning")
def test_every_hint_leads_to_the_right_returns(question):
    content, given, answers = QUESTIONS[question]
    asked = problem(content, given)
    assert asked.option and "=" not in asked.cause
    assert [hint.options for hint in asked.hints] == [options for options, _ in answers]
    for options, right in answers:
        returns = read(content, **given | options).to_numpy()
        np.testing.assert_allclose(returns.ravel(), np.ravel(right), rtol=0, atol=1e-12)


def test_the_questions_reach_every_place_that_makes_a_hint(monkeypatch):
    """A hint that is a constant of its module is made on import, and is among them."""
    places = {
        (str(path), node.lineno)
        for path in Path(reading.__file__).parent.rglob("*.py")
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Hint"
    }

    def noted(kind, *arguments, make=Hint.__new__):
        caller = sys._getframe(1)
        places.discard((caller.f_code.co_filename, caller.f_lineno))
        return make(kind, *arguments)

    monkeypatch.setattr(Hint, "__new__", noted)
    for content, given, _ in QUESTIONS.values():
        problem(content, given)
    assert places == set()


def test_a_problem_says_which_columns_it_concerns():
    text = monthly(Fund=[0.01, -0.02, 0.03, 0], Bill=YIELDS)
    assert problem(text, {}).columns == ("Bill",)
    assert problem(IN_OUT, PRICE).columns == ("IN", "OUT")
