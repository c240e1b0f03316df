import csv
from pathlib import Path

import numpy as np
import pytest

from propdesk.portfolio import InputError, save_portfolio
from propdesk.studies.shared.economy.scenario_flags import ON_SCENARIOS
from propdesk.studies.shared.economy.set_in_force import scenario_set
from tests.builders import context, holding, shared_file
from tests.economies import economy, made_up_history


def table(name, **columns):
    rows = np.array(list(columns.values())).T.tolist()
    lines = [",".join(map(str, (year, *row))) for year, row in enumerate(rows, 1987)]
    Path(name).write_text("\n".join([",".join(("Year", *columns)), *lines]))


def flagged(portfolio, **flags):
    """The set that the strategies would run on."""
    given = {"--" + name.replace("_", "-"): value for name, value in flags.items()}
    for flag in ON_SCENARIOS.flags:
        if flag.name in given:
            portfolio = flag.change(portfolio, given[flag.name])
    return scenario_set(context(portfolio))


def test_the_written_set_has_the_dutch_reference_moments(cli):
    source = shared_file("tidy/netherlands_economy.csv")
    line = f"scenarios '{source}' --paths 200 --years 9 --seed 1 --start 1970 --end 1997"
    assert cli.json(f"{line} -o set.csv")["model"]["roots"][0] == pytest.approx(0.8602, abs=5e-5)
    with Path("set.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 2000
    for year, printed in (("1", (0.025817, 0.010871)), ("9", (0.042088, 0.028440))):
        own = [float(row["Price inflation"]) for row in rows if row["Year"] == year]
        assert (np.mean(own), np.std(own)) == pytest.approx(printed, abs=5e-7)
    cli.ok(f"{line} -o again.csv")
    assert Path("again.csv").read_bytes() == Path("set.csv").read_bytes()


def test_the_written_set_has_the_moments_of_statsmodels_fit_to_the_chosen_years(cli):
    from statsmodels.regression.linear_model import yule_walker

    [history] = made_up_history(1)
    table("t.csv", **{"Price inflation": [f"{100 * each}%" for each in history]})
    line = "scenarios t.csv --paths 50 --years 9 --seed 1 --start 1990 --end 2019"
    chosen = history[3:33]
    fit = yule_walker(chosen, 1, method="mle", result_object=True)
    [rho] = fit.rho
    assert cli.json(f"{line} -o set.csv")["model"]["roots"][0] == pytest.approx(abs(rho))
    with Path("set.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 500
    for year in (1, 9):
        own = [float(row["Price inflation"]) for row in rows if row["Year"] == str(year)]
        mean = chosen.mean() + rho**year * (chosen[-1] - chosen.mean())
        sd = fit.sigma * np.sqrt((1 - rho ** (2 * year)) / (1 - rho**2))
        assert (np.mean(own), np.std(own)) == pytest.approx((mean, sd), abs=5e-7)
    cli.ok(f"{line} -o again.csv")
    assert Path("again.csv").read_bytes() == Path("set.csv").read_bytes()


def test_every_column_of_a_table_joins_and_a_dependent_one_is_named(cli):
    a, b = made_up_history(2)
    table("t.csv", **{"A growth": a, "B growth": b, "C growth": a - b})
    Path("set.csv").write_text("earlier")
    assert '"C growth" is dependent on' in cli.refused("scenarios t.csv -o set.csv")
    assert Path("set.csv").read_text() == "earlier"
    found = cli.json("scenarios t.csv --leave-out 'c growth' --starting-value 'A growth=0.5%'")
    assert [each["name"] for each in found["series"][:3]] == [
        "A growth",
        "B growth",
        "Office supply growth",
    ]
    assert found["series"][0]["means"][0] == 0.005


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o set.pdf", "must end in .csv or .xlsx"),
        ("-o a.propdesk", "is also an input"),
        ("-o no/set.xlsx", "its folder does not exist"),
        ("--start 2020", "too short"),
        ("--paths 100000 --years 10 -o set.xlsx", "more than Excel takes"),
        ("--join Gold", '--join: there is no series "Gold"'),
        ("--long-run-mean 'Long rate=4'", "with the % sign"),
        ("--alpha 2", "--alpha: It must be above 2"),
    ],
)
def test_bad_flags_are_refused(cli, flags, words):
    save_portfolio(economy(), "a.propdesk")
    assert words in cli.refused(f"scenarios a.propdesk {flags}")
    assert [each.name for each in Path().iterdir()] == ["a.propdesk"]


def test_the_us_history_needs_no_table(cli):
    assert "--us-history" in cli.refused("scenarios")
    cli.ok("scenarios --us-history --paths 20 --years 2 -o us.xlsx")
    found = cli.json("scenarios --scenarios us.xlsx")
    assert [each["derived"] for each in found["series"]] == [False] * 3 + [True] * 5
    assert flagged(holding(), us_history=True, paths="30", years="4").values.shape == (8, 5, 30)


def test_paths_and_years_take_the_first_of_a_set(cli):
    save_portfolio(economy(), "a.propdesk")
    cli.ok("scenarios a.propdesk -o set.csv")
    whole = flagged(holding(), scenarios=Path("set.csv"))
    part = flagged(holding(), scenarios=Path("set.csv"), paths="7", years="3", seed="5")
    assert np.array_equal(part.values, flagged(economy()).values[:, :4, :7])
    assert part.variables == whole.variables
    assert len(part.notes) == len(whole.notes) + 3
    with pytest.raises(InputError, match=r"--years: set\.csv has only 10 years"):
        flagged(holding(), scenarios=Path("set.csv"), years="11")
    with pytest.raises(InputError, match="--us-history applies to the model"):
        flagged(holding(), scenarios=Path("set.csv"), us_history=True)
