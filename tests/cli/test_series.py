from pathlib import Path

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
