"""Every study's result for one portfolio: all that a report needs, with no Qt."""

from dataclasses import dataclass

from propdesk.portfolio import Portfolio
from propdesk.portfolio.formats import Formats
from propdesk.studies.market import betas, catalogue
from propdesk.studies.registry import STUDIES
from propdesk.studies.results import StudyResult
from propdesk.studies.study import Context
from propdesk.studies.summary import Summary, summarise


@dataclass(frozen=True, slots=True)
class Dossier:
    portfolio: Portfolio
    formats: Formats
    summary: Summary
    sections: tuple[tuple[str, StudyResult], ...]

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for _, result in self.sections for note in result.notes))


def compile_dossier(context: Context) -> Dossier:
    sections = []
    for done, study in enumerate(STUDIES):
        context.checkpoint(done / len(STUDIES))
        if study is betas.STUDY and context.portfolio.series:
            sections.append(("Market data", catalogue.section(context.portfolio)))
        sections.append((study.title, study.run(context)))
    return Dossier(context.portfolio, context.formats, summarise(context), tuple(sections))
