from pathlib import Path

import numpy as np
import pytest

from tests.builders import shared_file


@pytest.fixture
def hong_kong():
    return shared_file("tidy/hong_kong_sectors.csv")


def test_hong_kong_betas(cli, hong_kong):
    sectors = cli.json(f"beta {hong_kong} --market All")["sectors"]
    assert [each["name"] for each in sectors] == ["Office", "Retail", "Industrial"]
    means = {key: [np.mean(each[key]) for each in sectors] for key in sectors[0] if "beta" in key}
    assert means["duration_beta"] == pytest.approx([1.27, 0.83, 0.89], abs=0.05)
    assert means["regression_beta"] == pytest.approx([1.30, 0.83, 0.85], abs=0.05)
    assert len(sectors[0]["dates"]) == len(sectors[0]["yield_beta"]) == 251


def test_hong_kong_total_risk(cli, hong_kong):
    result = cli.json(f"risk {hong_kong} --sector All")
    assert result["duration"] == pytest.approx(23.668, abs=5e-4)
    assert result["duration_volatility"] == pytest.approx(0.02972, abs=5e-6)
    assert result["realised_volatility"] == pytest.approx(0.02150, abs=5e-6)
    assert '"Office"' in cli.refused(f"risk {hong_kong} --sector Hotel")
    assert "hong_kong_sectors.csv: " in cli.refused(f"beta {hong_kong} --start 2019-06")


def test_without_yields_risk_gives_garch_alone(cli):
    result = cli.json(f"risk {shared_file('tidy/dem_gbp_returns.csv')} --sector dem2gbp")
    found = [result["garch"][key] for key in ("mu", "omega", "alpha", "beta")]
    assert found == pytest.approx([-0.00619, 0.01076, 0.15313, 0.80597], rel=1e-3)
    assert (result["duration"], result["duration_volatility"]) == (None, None)


def test_betas_and_total_risk_of_made_up_sectors(cli):
    market = 0.05 + np.random.default_rng(5).normal(0, 5e-4, 60).cumsum()
    office = 0.06 + 1.5 * (market - 0.05)
    rows = [
        f"{2011 + n // 12}-{n % 12 + 1:02},{100 * own}%,{6 / own},{100 * whole}%,{5 / whole}"
        for n, (own, whole) in enumerate(zip(office, market, strict=True))
    ]
    headings = "Date,Office yield,Office price,All yield,All price"
    Path("sectors.csv").write_text("\n".join([headings, *rows]))
    [sector] = cli.json("beta sectors.csv --market All")["sectors"]
    assert sector["name"] == "Office"
    assert sector["duration_beta"] == pytest.approx((1.5 * market / office)[1:])
    result = cli.json("risk sectors.csv --sector All")
    duration = np.mean(1 / market)
    assert result["duration"] == pytest.approx(duration)
    assert result["duration_volatility"] == pytest.approx(duration * np.diff(market).std(ddof=1))
    assert '"Office"' in cli.refused("risk sectors.csv --sector Hotel")
    assert "sectors.csv: " in cli.refused("beta sectors.csv --start 2015-06")


def test_a_bare_column_of_simulated_returns_gives_archs_garch_alone(cli):
    from arch.univariate import GARCH, ConstantMean, Normal

    model = ConstantMean(volatility=GARCH(), distribution=Normal(seed=3))
    returns = model.simulate([0.05, 0.03, 0.15, 0.75], 1000)["data"].to_numpy()
    Path("returns.csv").write_text("\n".join(["abc2xyz", *map(str, returns)]))
    theirs = ConstantMean(returns, volatility=GARCH()).fit(disp="off", backcast=returns.var())
    result = cli.json("risk returns.csv --sector abc2xyz")
    found = [result["garch"][key] for key in ("mu", "omega", "alpha", "beta")]
    assert found == pytest.approx(list(theirs.params), rel=1e-2)
    assert (result["duration"], result["duration_volatility"]) == (None, None)


def test_flow_through_needs_no_file(cli):
    result = cli.json("flow-through --return 10% --growth 4% --review 5")
    assert result["value"] == pytest.approx(15.50, abs=0.005)
    assert result["yield"] == pytest.approx(0.0645, abs=5e-5)
    assert result["macaulay_duration"] == pytest.approx(16.5008, abs=5e-5)
    assert result["flow_through"] == pytest.approx(0.107, abs=5e-4)
    assert "no limit" in cli.refused("flow-through --return 4% --growth 4%")
