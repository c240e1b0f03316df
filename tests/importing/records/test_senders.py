"""However a sender lays the portfolio out, it comes back, after three questions at most."""

from dataclasses import replace

import pytest

from propdesk.importing.files.sources import open_bytes
from propdesk.importing.findings import Question, Remedy, Severity
from propdesk.importing.records.importer import plan_import
from propdesk.importing.records.options import Options
from propdesk.importing.records.schema import RENT_ROLL
from propdesk.portfolio import Portfolio
from tests.importing.records.senders import TODAY, Sender

EMPTY = Portfolio(valuation_date=TODAY)


def true_answer(sender, options, finding):
    if finding.question is Question.RENT_PERIOD:
        truth = sender.market_period if finding.column == "Market rent" else sender.period
        assert truth in dict(finding.choices)
        return options.answering(finding, truth)
    assert (sender.naming, finding.column) == ("none", "Property"), finding
    assert Remedy.FILL in finding.remedies
    return replace(options, fills={**options.fills, "Property": next(iter(sender.portfolio))})


def answered(sender, source):
    """The plan once each question has its true answer, which must be among those offered."""
    options, count = Options(fills={"Yield": "6%"}), 0
    while True:
        plan = plan_import(source, RENT_ROLL, options, EMPTY)
        asked = [f for f in plan.having(Severity.ERROR) if f.question is not Question.TOTALS]
        if not asked:
            return plan
        count += len(asked)
        assert count <= 3, asked
        for finding in asked:
            options = true_answer(sender, options, finding)


def contents(portfolio):
    def terms(lease):
        steps = [(step.date, step.amount) for step in lease.steps]
        sizes = (lease.area, round(lease.rent), lease.market_rent)
        return lease.unit, lease.tenant, *sizes, lease.start, lease.end, steps

    return {
        each.name: (each.other_income, sorted(map(terms, each.leases)))
        for each in portfolio.properties
    }


@pytest.mark.parametrize("seed", range(500))
def test_the_portfolio_comes_back(seed):
    sender = Sender(seed)
    plan = answered(sender, open_bytes(sender.file(), "export"))
    assert plan.portfolio, plan.having(Severity.ERROR)
    assert contents(plan.portfolio) == sender.expected()
    assert plan.proof.totals or not (sender.subtotal or sender.grand_total)


@pytest.mark.parametrize("seed", range(200))
def test_a_lost_row_is_caught_by_any_total_that_covers_it(seed):
    sender = Sender(seed)
    sender.subtotal = sender.subtotal or "word"
    source = open_bytes(sender.file(), "export")
    sheets = [
        replace(sheet, rows=[row for row in sheet.rows if "Sedge Foods" not in row])
        for sheet in source.sheets
    ]
    options = Options(fills={"Yield": "6%"}, rent_period={"Rent": sender.period})
    if sender.naming == "none":
        options = replace(options, fills={**options.fills, "Property": "Teasel Yard"})
    plan = plan_import(replace(source, sheets=sheets), RENT_ROLL, options, EMPTY)
    assert plan.portfolio is None
    assert {f.question for f in plan.having(Severity.ERROR)} & {Question.TOTALS, Question.KINDS}
