"""This package's studies."""

from typing import Any

from propdesk.studies.scenarios.study import STUDY
from propdesk.studies.study import Study

STUDIES: tuple[Study[Any], ...] = (STUDY,)
