import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"
# Each core already runs its own tests.
os.environ.setdefault("OMP_NUM_THREADS", "1")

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


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """No test touches the user's own recovery copies or log."""
    folder = tmp_path_factory.mktemp("user")
    for name in ("XDG_DATA_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(folder))


@pytest.fixture(scope="session")
def example():
    return load_portfolio(resource(EXAMPLE))


@pytest.fixture
def gsa_leases():
    return shared_file("published/gsa_leases_connecticut.tsv")
