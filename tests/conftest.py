import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"

import pytest
from hypothesis import HealthCheck, settings

from propdesk.bundled import EXAMPLE, resource
from propdesk.portfolio import load_portfolio
from tests.builders import shared_file

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def example():
    return load_portfolio(resource(EXAMPLE))


@pytest.fixture
def gsa_leases():
    return shared_file("published/gsa_leases_connecticut.tsv")
