import numpy as np
import pytest

from propdesk.portfolio import save_portfolio
from tests.analytics.strategy.test_reference import office
from tests.builders import holding, shared_file

HEADINGS = "Scenario,Year,Price inflation,Wage inflation,Long rate,GDP growth"
AS_IN_THE_PAPER = {"projection": {"constant_q": True}}


def write_steady(path, columns=6):
    rows = [HEADINGS, *(f"{n},{year},0.02,0.02,0.05,0.03" for n in (1, 2) for year in range(5))]
    path.write_text("\n".join(",".join(row.split(",")[:columns]) for row in rows))


def test_the_reference_office_from_a_scenario_file(cli, tmp_path):
    save_portfolio(holding(office()).replace(settings=AS_IN_THE_PAPER), tmp_path / "a.propdesk")
    write_steady(tmp_path / "set.csv")
    found = cli.json("strategies a.propdesk --scenarios set.csv")["strategies"]
    (none,) = [each for each in found if each["name"] == "No new investment"]
    direct = np.array([91_800 / 2e6, 93_636 / 2.04e6, 53_060.4 / 2_080_800, 119_067.54 / 2_122_416])
    assert none["direct_return"] == pytest.approx(direct)
    assert none["indirect_return"] == pytest.approx([0.02] * 4)
    assert none["mean_return"] == pytest.approx(direct.mean() + 0.02)
    assert none["volatility"] == pytest.approx(direct.std())
    assert (none["inflation_correlation"], none["shortfall_probability"]) == (None, 0)
    line = 'projection a.propdesk --scenarios set.csv --strategy "No new investment"'
    years = cli.json(f"{line} --void-months 3")["years"]
    assert (years[3]["year"], years[3]["rent"]) == (2029, pytest.approx(63_672.48 * 1.5))


def test_a_missing_role_is_refused(cli, tmp_path):
    save_portfolio(holding(office()), tmp_path / "a.propdesk")
    write_steady(tmp_path / "set.csv", columns=4)
    assert 'Add a column "Long rate"' in cli.refused("strategies a.propdesk --scenarios set.csv")


@pytest.mark.parametrize("end", [1997, 2020])
def test_returns_on_dutch_history_are_plausible(cli, gsa_leases, end):
    history = shared_file("tidy/netherlands_economy.csv")
    cli.ok(f'scenarios "{history}" --start 1970 --end {end} --paths 200 --years 9 -o set.csv')
    cli.ok("example -o example.propdesk")
    cli.ok(
        f'import "{gsa_leases}" --date 2026-12-31 --map "Property=location" '
        '--map "Rent=annual_rent_usd" --map "Lease end=expiration_date" '
        '--set "Yield=7%" -o gsa.propdesk'
    )
    for name in ("example", "gsa"):
        found = cli.json(f"strategies {name}.propdesk --scenarios set.csv")["strategies"]
        assert len({each["mean_return"] for each in found}) == 5
        for each in found:
            assert 0.05 < each["mean_return"] < 0.13
            assert 0.03 < each["volatility"] < 0.07
            assert 0.04 < min(each["direct_return"]) < max(each["direct_return"]) < 0.09


def test_a_steady_made_up_history_gives_the_yield_plus_inflation(cli, tmp_path):
    history = np.random.default_rng(1).normal([0.02, 0.02, 0.05, 0.03], 1e-4, (30, 4))
    rows = [",".join(map(str, (year, *row))) for year, row in enumerate(history, 1997)]
    (tmp_path / "history.csv").write_text("\n".join([HEADINGS.partition(",")[2], *rows]))
    cli.ok("scenarios history.csv --paths 50 --years 2 -o set.csv")
    save_portfolio(holding(office()).replace(settings=AS_IN_THE_PAPER), tmp_path / "a.propdesk")
    found = cli.json("strategies a.propdesk --scenarios set.csv")["strategies"]
    (none,) = [each for each in found if each["name"] == "No new investment"]
    assert none["direct_return"] == pytest.approx([91_800 / 2e6, 93_636 / 2.04e6], abs=1e-4)
    assert none["indirect_return"] == pytest.approx([0.02] * 2, abs=2e-3)
