import pytest

from propdesk.portfolio import InputError, Lease, Liability, Method
from propdesk.portfolio.fields import specs
from propdesk.report.appendix import fingerprint, settings_and_seeds
from propdesk.report.report_options import Paper
from propdesk.studies.registry import STUDIES
from propdesk.text.formats import Formats
from tests.builders import TODAY, building, holding, loan, three_properties


def level(name, rent):
    return building(Lease(rent=rent), name=name, yield_=0.05, method=Method.CAPITALISATION)


def table(section, key):
    return next(each for each in section.result.tables if each.key == key)


@pytest.fixture
def fund():
    """A is worth 2m and B 6m."""
    loans = loan("Own", "A", 500_000), loan("Shared", "AB", 4e6), loan("Bond", (), 1e6)
    pension = Liability(id="1", date=TODAY, amount=1)
    return holding(level("A", 100_000), level("B", 300_000), *loans, pension)


def test_chosen_properties_bring_their_part_of_the_secured_debt_and_nothing_else(dossier, fund):
    made = dossier(fund, "value", properties=["A"])
    figures = {each.column.key: each.value for each in made.totals.figures}
    assert figures == pytest.approx({"face_debt": 1.5e6, "net_asset_value": 0.5e6, "ltv": 0.75})
    assert not made.portfolio.liabilities
    assert "covers 1 of the portfolio's 2 properties" in made.scope
    assert "Chosen properties only" in made.summary.labels


def test_the_bridge_of_chosen_properties_starts_from_the_same_ones(dossier, fund):
    earlier = holding(level("B", 1), level("A", 90_000).replace(id="other"))
    made = dossier(fund.replace(earlier=earlier), "bridge", properties=["A"])
    bridge = table(made.sections[0], "bridge")
    assert (bridge.rows[0][1], bridge.total[1]) == pytest.approx((1.8e6, 2e6))


def test_a_chosen_property_that_has_gone_is_reported(dossier, fund):
    assert "1 property chosen" in dossier(fund, "value", properties=["A", "Z"]).omissions[0]
    with pytest.raises(InputError, match="None of the properties chosen"):
        dossier(fund, "value", properties=["Z"])


def test_an_option_that_cannot_be_read_gives_way_to_its_default_with_a_note(dossier, fund):
    made = dossier(fund, "value", paper="A3", logo="not base64", title="Q4")
    assert (made.options.paper, made.options.logo, made.title) == (Paper.A4, "", "Q4")
    assert [each.split('"')[1] for each in made.omissions[:2]] == ["Paper", "Logo"]


def test_every_study_is_a_section_or_has_a_line_that_says_why_not(dossier):
    made = dossier(holding())
    shown = [each.title for each in made.sections]
    for study in STUDIES:
        lines = [each for each in made.omissions if each.startswith(f"{study.title} is left out. ")]
        assert len(lines) + shown.count(study.title) == 1
    assert "Valuation" not in shown


def test_a_sheet_gives_the_closed_form(dossier, fund):
    sheet = dossier(fund, "value", sheets=True).sheets[0]
    figures = {each.column.key: each.value for each in sheet.result.figures}
    shown = [figures[key] for key in ("value", "duration", "convexity", "ltv")]
    assert shown == pytest.approx([2e6, 20, 800, 0.75], rel=1e-4)
    assert "takes 16.7% (333,333) off" in sheet.result.finding
    assert [row[3] for row in table(sheet, "loans").rows] == pytest.approx([1, 0.25])


def test_the_appendix_has_every_setting_and_seed(example):
    portfolio = example.replace(settings={"scenarios": {"seed": 12345}})
    tables = {each.key: each for each in settings_and_seeds(portfolio, STUDIES, Formats()).tables}
    for study in (each for each in STUDIES if specs(each.settings)):
        assert len(tables[study.key].rows) == len(specs(study.settings))
    assert ("Scenarios", "12345") in tables["seeds"].rows


def test_the_settings_of_a_followed_study_are_given_though_it_is_left_out(example):
    follower = next(each for each in STUDIES if each.follows)
    keys = {each.key for each in settings_and_seeds(example, [follower], Formats()).tables}
    assert keys >= set(follower.follows)


def test_the_working_is_optional_and_the_fingerprint_follows_the_data(dossier):
    portfolio = three_properties()
    with_it, without = (dossier(portfolio, "value", working=each) for each in (True, False))
    assert "After Brown (2000)" in without.appendix[-1].result.working[0].text
    assert "DV01: " in with_it.appendix[-1].result.working[0].text
    assert "DV01: " not in without.appendix[-1].result.working[0].text
    assert fingerprint(with_it.portfolio) == fingerprint(without.portfolio)
    assert fingerprint(portfolio) != fingerprint(portfolio.replace(loans=()))
