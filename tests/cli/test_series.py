from pathlib import Path

import pytest

from propdesk.portfolio import load_portfolio
from tests.series_cases import FOLDER, READINGS, readings

SAMPLES = Path(__file__).parents[1] / "samples"


def test_series_gives_values_as_written_oldest_first(cli):
    Path("t.csv").write_text("Month,Rate,Yield\n2020-03,5%,6.5\n2020-02,,6.4\n2020-01,4.1%,6.3\n")
    data = cli.json("series t.csv")
    assert [(e["name"], e["frequency"], e["dates"], e["values"]) for e in data["series"]] == [
        ("Rate", "monthly", ["2020-01", "2020-03"], [0.041, 0.05]),
        ("Yield", "monthly", ["2020-01", "2020-02", "2020-03"], [6.3, 6.4, 6.5]),
    ]
    assert [each["in_percent"] for each in data["series"]] == [False, True]
    assert any("1 gap" in each for each in data["notes"])
    assert "yield, in percent" in cli.ok("series t.csv")


def test_an_open_question_names_the_flag_that_settles_it(cli):
    Path("t.csv").write_text("Date;A\n01/02/2020;1.234\n01/03/2020;1.250\n01/04/2020;1.300\n")
    assert "--date-order dmy" in cli.refused("series t.csv")
    assert "--decimal comma" in cli.refused("series t.csv --date-order dmy")
    (found,) = cli.json("series t.csv --date-order dmy --decimal comma")["series"]
    assert (found["dates"][0], found["values"][0]) == ("2020-02", 1234)
    assert "choose from" in cli.refused("series t.csv --decimal dot")


def test_the_kind_can_be_set_and_decides_whether_a_zero_is_missing(cli):
    Path("t.csv").write_text("Year,A\n2018,1\n2019,0\n2020,2\n")
    assert cli.json("series t.csv")["series"][0]["values"] == [1, 2]
    (rate,) = cli.json("series t.csv --kind a=rate --rates fraction")["series"]
    assert (rate["values"], rate["in_percent"]) == ([1, 0, 2], False)
    assert 'named "b"' in cli.refused("series t.csv --kind B=rate")


def test_import_keeps_series_updates_them_and_a_portfolio_serves_as_a_table(cli):
    start = f"import {SAMPLES / 'rent_roll.csv'} --date 2026-12-31"
    assert (
        cli.json(f"{start} --series {SAMPLES / 'indices.csv'} -o a.propdesk")["series_count"] == 4
    )
    Path("new.csv").write_text((SAMPLES / "indices.csv").read_text() + "2026 Q3,5.2,109,6.2,104\n")
    cli.ok(f"{start} --series a.propdesk --series new.csv -o b.propdesk")
    found = cli.json("series b.propdesk")["series"]
    assert [(e["sector"], e["role"], e["dates"][-1]) for e in found] == [
        (sector, role, "2026-Q3") for sector in ("Office", "Retail") for role in ("yield", "price")
    ]
    Path("bad.csv").write_text("Date,A\nsoon,1\n")
    before = Path("b.propdesk").read_bytes()
    assert "--series-date-column" in cli.refused(f"{start} --series bad.csv -o b.propdesk")
    assert Path("b.propdesk").read_bytes() == before


@pytest.mark.parametrize("file", READINGS)
def test_a_misleading_download_is_read_right_and_imported(cli, file):
    found = cli.json(f'series "{FOLDER / file}"')["series"]
    listed = {e["name"]: (e["kind"], e["in_percent"], e["role"], len(e["values"])) for e in found}
    assert listed == READINGS[file]
    roll = SAMPLES / "rent_roll.csv"
    cli.ok(f'import "{roll}" --date 2026-12-31 --series "{FOLDER / file}" -o p.propdesk')
    assert readings(load_portfolio("p.propdesk").series) == READINGS[file]


def test_a_dash_beside_an_unmoved_index_is_a_reported_zero(cli):
    data = cli.json(f'series "{FOLDER / "dash_is_zero.csv"}"')
    assert data["series"][1]["values"] == [0.2, 0.3, 0, 0.4, 0, 0.3, 0.4, 0.2]
    assert any("2 dashes taken as 0" in each for each in data["notes"])


def test_the_first_country_stands_for_the_economy_unless_a_role_is_given(cli):
    Path("t.csv").write_text(
        "Year,French inflation,Inflation Spain,Spanish 10-year yield,X\n"
        "2019,1,2,3,4\n2020,2,3,4,5\n"
    )

    def roles(flags=""):
        return [(e["role"], e["country"]) for e in cli.json(f"series t.csv {flags}")["series"]]

    inflation = "price inflation"
    assert roles() == [(inflation, ""), (inflation, "Spain"), ("long rate", "Spain"), ("none", "")]
    assert "about Spain hold only there" in cli.ok("series t.csv")
    assert roles('--role "inflation spain=Price inflation"')[:2] == [
        (inflation, "France"),
        (inflation, ""),
    ]
    assert roles('--role "French inflation=none" --role "X=Office price"') == [
        ("none", ""),
        (inflation, ""),
        ("long rate", ""),
        ("price", ""),
    ]
    assert "write SERIES=ROLE" in cli.refused("series t.csv --role X=weather")
    assert 'named "y"' in cli.refused("series t.csv --role Y=none")


def test_a_given_role_is_taken_from_the_series_that_claims_it(cli):
    Path("t.csv").write_text("Year,Short rate,Prime rate\n2019,1,4\n2020,2,5\n")
    found = cli.json('series t.csv --role "Prime rate=short rate"')["series"]
    assert [each["role"] for each in found] == ["none", "short rate"]


def test_projections_are_read_with_the_flag_that_the_note_names(cli):
    Path("t.csv").write_text("Year,A\n2022,100\n2023,101\nForecast\n2024,102\n")
    assert "--keep-projections" in cli.ok("series t.csv")
    assert cli.json("series t.csv --keep-projections")["series"][0]["values"] == [100, 101, 102]
