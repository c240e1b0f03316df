import pytest

from propdesk.portfolio import edits
from propdesk.report.dossier import compile_dossier
from propdesk.studies.registry import STUDIES
from tests.builders import context


@pytest.fixture(scope="session")
def dossier():
    """Of only the studies named, if any are, since all of them take some seconds."""

    def compile_(portfolio, *keys, **options):
        if keys:
            options["left_out"] = [study.key for study in STUDIES if study.key not in keys]
        return compile_dossier(context(edits.with_settings(portfolio, "report", options)))

    return compile_
