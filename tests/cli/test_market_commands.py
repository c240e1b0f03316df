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


def test_flow_through_needs_no_file(cli):
    result = cli.json("flow-through --return 10% --growth 4% --review 5")
    assert result["value"] == pytest.approx(15.50, abs=0.005)
    assert result["yield"] == pytest.approx(0.0645, abs=5e-5)
    assert result["macaulay_duration"] == pytest.approx(16.5008, abs=5e-5)
    assert result["flow_through"] == pytest.approx(0.107, abs=5e-4)
    assert "no limit" in cli.refused("flow-through --return 4% --growth 4%")
