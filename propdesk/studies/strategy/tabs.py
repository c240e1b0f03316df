"""This package's studies."""

from typing import Any

from propdesk.studies.strategy import clouds, comparison, projection
from propdesk.studies.study import Study

STUDIES: tuple[Study[Any], ...] = (projection.STUDY, clouds.STUDY, comparison.STUDY)
