"""What the summary for the board says: its warnings, its totals and each analysis' finding."""

from collections.abc import Sequence
from dataclasses import dataclass

from propdesk.portfolio import Portfolio
from propdesk.report.section import Section
from propdesk.studies.shared.totals import Totals
from propdesk.studies.study import MADE_UP

TITLE = "Summary of findings"
_SIMULATED = "Some results rest on simulated series, not on market data; each says so."


@dataclass(frozen=True, slots=True)
class Summary:
    """`warnings` are what a reader must know before any figure, and `labels` the same in a word
    or two, for every page. An empty portfolio has no `totals`.
    """

    warnings: Sequence[str]
    labels: Sequence[str]
    totals: Totals | None


def headline(section: Section) -> str:
    """Its finding as the summary lists it, where it stands without its notes."""
    prefix = "On simulated series: " if section.simulated else ""
    return prefix + section.result.finding


def summarise(
    portfolio: Portfolio, totals: Totals, sections: Sequence[Section], scope: str
) -> Summary:
    """`scope` says which properties are covered, unless that is all of them."""
    warnings = {}
    if portfolio.made_up:
        warnings["Made-up example data"] = MADE_UP
    if any(each.simulated for each in sections):
        warnings["Includes simulated series"] = _SIMULATED
    if scope:
        warnings["Chosen properties only"] = scope
    if totals.incomplete:
        warnings["Incomplete"] = totals.incomplete
    is_empty = not (portfolio.properties or portfolio.loans)
    return Summary(list(warnings.values()), list(warnings), None if is_empty else totals)
