"""Everything that a report says, with no Qt. The PDF and the workbook both draw on this alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from propdesk.notes import NoteKind
from propdesk.portfolio import Portfolio
from propdesk.report import report_options
from propdesk.report.appendix import appendix
from propdesk.report.property_sheets import property_sheets
from propdesk.report.report_options import ReportOptions, saved_options
from propdesk.report.section import Section
from propdesk.report.summary import Summary, summarise
from propdesk.studies.registry import STUDIES
from propdesk.studies.shared.totals import Totals, totals_of
from propdesk.studies.study import Context, stage
from propdesk.text.formats import Formats

_LABELS = (NoteKind.MADE_UP, NoteKind.SIMULATED)


@dataclass(frozen=True, slots=True)
class Dossier:
    """`portfolio` is the part that is covered, and `scope` says so if that is not the whole.

    `omissions` are sentences on the analyses that are left out and on options that were not used.
    """

    portfolio: Portfolio
    formats: Formats
    options: ReportOptions
    scope: str
    totals: Totals
    sections: Sequence[Section]
    omissions: Sequence[str]
    sheets: Sequence[Section]
    appendix: Sequence[Section]

    @property
    def title(self) -> str:
        return self.options.title or self.portfolio.name

    @property
    def subtitle(self) -> str:
        currency, day = self.portfolio.currency, self.formats.day(self.portfolio.valuation_date)
        return f"Value and risk at {day}." + (f" Amounts are in {currency}." if currency else "")

    @property
    def summary(self) -> Summary:
        return summarise(self.portfolio, self.totals, self.sections, self.scope)

    @property
    def cautions(self) -> list[str]:
        """What the report does not cover."""
        return [*([report_options.MEANING] if self.scope else []), *self.omissions]

    @property
    def notes(self) -> list[str]:
        return [*self.summary.warnings, *self.cautions]


def section_notes(section: Section) -> list[str]:
    """Without the labels, which stand where they are seen first."""
    return [note.text for note in section.result.notes if note.kind not in _LABELS]


def compile_dossier(whole: Context) -> Dossier:
    """With the options that are saved in the portfolio."""
    options, omissions = saved_options(whole.portfolio)
    valuation, covers, gone = report_options.narrowed(whole.valuation, options.properties)
    context, results = replace(whole, valuation=valuation), []
    chosen = [study for study in STUDIES if study.key not in options.left_out]
    for at, study in enumerate(chosen):
        checkpoint = stage(whole.checkpoint, at / len(chosen), (at + 1) / len(chosen))
        checkpoint(0)
        result = study.run(replace(context, checkpoint=checkpoint))
        if result.needs:
            omissions.append(f"{study.title} is left out. {result.finding}")
        else:
            results.append((study, result))
    if unchosen := [study.title for study in STUDIES if study.key in options.left_out]:
        omissions.append(f"Not chosen for this report: {'; '.join(unchosen)}.")
    sections = [Section(study.title, result, study.group, study.about) for study, result in results]
    return Dossier(
        context.portfolio,
        context.formats,
        options,
        covers,
        totals_of(context),
        sections,
        [*gone, *omissions],
        list(property_sheets(context)) if options.sheets else [],
        appendix(context, whole.portfolio, results, options.working),
    )
