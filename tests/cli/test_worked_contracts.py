"""Small made-up portfolios, each with one term that is easy to get wrong, through the commands."""

import pytest

from propdesk.portfolio import load_portfolio
from tests.builders import SAMPLES

FOLDER = SAMPLES / "contracts"


def case(number):
    [file] = FOLDER.glob(f"{number:02}-*.propdesk")
    return f'"{file}"'


def cents(amount):
    return pytest.approx(amount, abs=0.005)


def whole(amount):
    return pytest.approx(amount, abs=0.5)


@pytest.mark.parametrize(
    ("number", "values"),
    [
        (2, whole([1_428_571])),
        (3, whole([1_323_149])),
        (4, cents([2_178_438.86, 1_053_637.71, 2_178_438.86])),
        (15, cents([1_157_368.70])),
    ],
)
def test_values(cli, number, values):
    assert [each["value"] for each in cli.json(f"value {case(number)}")["properties"]] == values


@pytest.mark.parametrize(
    ("number", "value"), [(1, whole(4_444_444)), (16, cents(1_712_052.03)), (20, cents(2_060_000))]
)
def test_values_under_a_stress(cli, number, value):
    assert cli.json(f"stress {case(number)}")["tables"]["stress_tests"][-1]["value"] == value


@pytest.mark.parametrize(
    ("number", "key", "figure"),
    [
        (1, "breaks_at", cents(177.78)),
        (6, "today", pytest.approx(1.6667, abs=5e-5)),
        (7, "today", pytest.approx(0.99596, abs=5e-6)),
        (8, "today", pytest.approx(0.6)),
    ],
)
def test_covenants(cli, number, key, figure):
    assert cli.json(f"debt-and-equity {case(number)}")["tables"]["covenants"][0][key] == figure


@pytest.mark.parametrize(
    ("number", "year", "key", "amount"),
    [(5, 1, "before_debt", 65_000), (9, 2, "interest", 50_000), (11, 2, "interest", 65_000)],
)
def test_cash_flows(cli, number, year, key, amount):
    assert cli.json(f"cashflow {case(number)}")["years"][year - 1][key] == cents(amount)


@pytest.mark.parametrize(
    ("number", "key", "figure"),
    [
        (13, "sale", whole(1_433_841)),
        (17, "sale", cents(1_872_659.18)),
        (18, "irr_after_debt", pytest.approx(0.024735, abs=5e-7)),
        (21, "sale", cents(1_574_278.57)),
    ],
)
def test_sales(cli, number, key, figure):
    assert cli.json(f"cashflow {case(number)}")[key] == figure


def test_a_prepayment_limit_includes_accrued_interest(cli):
    [loan] = cli.json(f"value {case(12)}")["loans"]
    assert (loan["value"], loan["duration"]) == (
        cents(1_013_591.47),
        pytest.approx(7.07155, abs=5e-6),
    )


@pytest.mark.parametrize(
    ("number", "scenarios", "line", "years", "amount"),
    [
        (10, "flat-short-1pc", "interest", (1, 2, 3, 4, 5), 70_000),
        (14, "flat", "value", (3, 4, 5), 1_428_571),
    ],
)
def test_projections(cli, number, scenarios, line, years, amount):
    found = cli.json(f'projection {case(number)} --scenarios "{FOLDER / scenarios}.csv"')["years"]
    assert [found[year][line] for year in years] == whole([amount] * len(years))


def test_four_quarterly_rolls(cli):
    file = case(19)
    for day in ("2027-03-31", "2027-06-30", "2027-09-30", "2027-12-31"):
        cli.ok(f"roll-forward {file} --date {day} -o {day}.propdesk")
        file = f"{day}.propdesk"
    assert cli.json(f"value {file}")["assets"]["value"] == cents(2_423_226.16)
    assert cli.json(f"immunise {file} --rate 5%")["liabilities"]["value"] == cents(867_101.83)
    assert load_portfolio(file).other_assets[0].amount == cents(100_000)
