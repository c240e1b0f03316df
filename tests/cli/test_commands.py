import re
from pathlib import Path

import pytest

from propdesk.portfolio import load_portfolio, save_portfolio
from propdesk.studies.registry import STUDIES
from tests import government_leases
from tests.builders import three_properties
from tests.pdfs import pdf_text

RISK = {"value", "duration", "convexity", "dv01", "effective_duration", "effective_convexity"}
IMPORT = "import roll.csv --date 2026-12-31 -o p.propdesk"


def test_the_gsa_leases(cli, gsa_leases):
    cli.ok(
        f'import "{gsa_leases}" --date 2026-12-31 --map "Property=location" '
        '--map "Rent=annual_rent_usd" --map "Lease end=expiration_date" '
        '--set "Yield=7%" --set "Void=12" -o gsa.propdesk'
    )
    assert re.search(r"44 properties .*322,897,995\.85.* 14\.7406", cli.ok("value gsa.propdesk"))
    result = cli.json("value gsa.propdesk")
    assert result["assets"]["duration"] == pytest.approx(14.740590, abs=5e-7)
    assert result["assets"]["convexity"] == pytest.approx(426.25, abs=0.005)
    assert [note for note in result["notes"] if "expired" in note] == result["notes"] != []
    cli.ok("report gsa.propdesk -o gsa.pdf")
    assert "322,897,995.85" in pdf_text("gsa.pdf")


def test_made_up_leases_in_the_gsas_layout(cli):
    Path("gsa.tsv").write_text(government_leases.TABLE)
    cli.ok(
        f"import gsa.tsv --date 2026-12-31 {government_leases.MAPPING} "
        '--set "Yield=7%" --set "Void=12" -o gsa.propdesk'
    )
    result = cli.json("value gsa.propdesk")
    below, value, above = (government_leases.value(0.07 + each) for each in (-1e-6, 0, 1e-6))
    assert [each["name"] for each in result["properties"]] == ["ZZ0010", "ZZ0020", "ZZ0030"]
    assert result["assets"]["value"] == pytest.approx(value, abs=0.005)
    assert result["assets"]["duration"] == pytest.approx((below - above) / 2e-6 / value)
    assert ["expired" in note for note in result["notes"]] == [True]
    assert f"{value:,.2f}" in cli.ok("value gsa.propdesk")


def test_value_has_the_keys_that_scripts_rely_on(cli):
    save_portfolio(three_properties(), "p.propdesk")
    result = cli.json("value p.propdesk")
    first, loan = result["properties"][0], result["loans"][0]
    assert all(
        set(part) >= RISK
        for part in (first, first["equity"], loan, *map(result.get, ("assets", "debt", "equity")))
    )
    assert (first["name"], first["yield"], loan["name"], result["complete"]) == (
        "A",
        0.07,
        "Loan A",
        True,
    )
    assert (loan["payment"], first["equity"]["value"]) == pytest.approx(
        (4_676.72, 637_811.18), abs=0.005
    )
    assert loan["macaulay_duration"] == pytest.approx(6.886998 * 1.005)
    assert result["equity"]["dv01"] == pytest.approx(3_013_666.18 * 17.937989 / 10_000)


def test_an_undefined_figure_is_null(cli):
    Path("roll.csv").write_text("Property,Rent,Yield\nA,5,5%\nB,5,")
    Path("loans.csv").write_text("Loan,Property,Balance,Rate,Maturity\nL,A,110,5%,2030-12-31")
    assert "--allow-incomplete" in cli.refused(IMPORT)
    cli.ok(IMPORT + " --loans loans.csv --allow-incomplete")
    result = cli.json("value p.propdesk")
    assert (result["complete"], result["properties"][1]["value"], result["equity"]["duration"]) == (
        False,
        None,
        None,
    )
    assert result["equity"]["dv01"] > 0


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.key)
def test_every_study_is_a_command(cli, study):
    cli.ok("example -o e.propdesk")
    result = cli.json(f"{study.key} e.propdesk")
    assert result["finding"] in cli.ok(f"{study.key} e.propdesk --working")
    assert "Made-up" in result["notes"][0]


def test_settings_are_flags(cli):
    save_portfolio(three_properties(), "p.propdesk")
    assert cli.json("value-and-yield p.propdesk --subject c --shift -100")["figures"][
        "exact"
    ] == pytest.approx(1.8e6)
    assert "--shift: It must be at most 500" in cli.refused(
        "value-and-yield p.propdesk --shift 900"
    )
    assert "is not in this portfolio" in cli.refused("value-and-yield p.propdesk --subject Z")


@pytest.mark.parametrize(
    ("table", "flags", "words"),
    [
        (
            "Property,Rent,Yield,Lease end\nA,1,5%,31/02/2029",
            "",
            'roll.csv, row 2, Lease end: "31/02/2029" is not a date',
        ),
        (
            "Property,Rent,Yield,Lease end\nA,1,5%,01/02/2029",
            "",
            "--date-order dmy or --date-order mdy",
        ),
        ("Property,Rent,Yield\nA,1.234,5%", "", "--decimal point or --decimal comma"),
        ("Property,Rent\nA,1\nB,1", "", '--set "Yield=VALUE"'),
        ("Property,Sum\nA,1", "", '--map "Rent=HEADING"'),
        ("Property,Rent\nA,1", "--map Rent=Income", 'no column "Income"'),
        ("Property,Rent\nA,1", "--set Yeld=5%", '"Yeld" is not a field'),
        ("Property,Rent\nA,1", "--set Yield=abc", "is not a number"),
        ("Property,Rent\nA,1", "--set Yield=5% --date 31.2.2026", "--date"),
        ("Property,Rent\nA,1", "--set Yield=5% --loans absent.csv", "does not exist"),
        ("Property,Rent\nA,1", "--set Yield=5% -o roll.csv", "also an input"),
        ("Property,Rent\nA,1", "--set Yield=5% -o no/such.propdesk", "folder does not exist"),
    ],
)
def test_bad_input_exits_with_2_names_the_remedy_and_changes_no_file(cli, table, flags, words):
    Path("roll.csv").write_text(table)
    Path("p.propdesk").write_text("earlier")
    assert words in cli.refused(f"{IMPORT} {flags}")
    assert sorted(each.read_text() for each in Path().iterdir()) == [table, "earlier"]


def test_updating_asks_about_vanished_leases(cli):
    save_portfolio(three_properties(), "p.propdesk")
    Path("roll.csv").write_text("Property,Rent\nA,85000\nB,120000")
    update = "import roll.csv --into p.propdesk --date 2027-03-31 -o p.propdesk"
    assert "--vanished" in cli.refused(update)
    assert "Rent from 80,000 to 85,000" in cli.ok(update + " --vanished keep")
    assert str(load_portfolio("p.propdesk").valuation_date) == "2027-03-31"


def test_cashflow_and_immunise_have_the_keys_that_scripts_rely_on(cli):
    Path("roll.csv").write_text(
        "Property,Method,Rent,Indexation,Operating costs,Inflation,Discount rate,Exit yield\n"
        "A,dcf,100000,CPI,10000,2%,8%,6%"
    )
    years = "".join(f"{2026 + n}-12-31,100000,no\n" for n in range(1, 21))
    Path("owed.csv").write_text("Date,Amount,Indexed\n" + years)
    cli.ok(IMPORT + " --liabilities owed.csv")
    second = cli.json("cashflow p.propdesk --property A")["years"][1]
    keys = ("rent", "costs", "noi", "debt_service")
    assert [second[key] for key in keys] == pytest.approx([102_000, 10_200, 91_800, 0])
    for rate in ("4%", "4", "0.04"):
        result = cli.json(f"immunise p.propdesk --rate {rate} --swap-years 10")
        assert result["liabilities"]["value"] == pytest.approx(1_359_032.63, abs=0.005)
    assert set(result["assets"]) >= RISK
    assert (result["immunised"], result["swap_notional"] > 0) == (False, True)
    assert "Add a % sign" in cli.refused("immunise p.propdesk --rate 0.5")


def test_a_few_mixed_properties_do_not_cost_the_others_their_sector(cli):
    rows = [f"P{n},Office,100,5%" for n in range(5)] + ["P0,Garage,10,5%"]
    Path("roll.csv").write_text("\n".join(["Property,Property type,Rent,Yield", *rows]))
    assert "differs within P0." in cli.ok(IMPORT)
    assert [each.sector for each in load_portfolio("p.propdesk").properties] == [
        "",
        *["Office"] * 4,
    ]
