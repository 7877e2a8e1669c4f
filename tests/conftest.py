import pytest
from hypothesis import HealthCheck, settings

import vcms_api

settings.register_profile(
    "vcms", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("vcms")


def pytest_sessionstart(session):
    """Compiles the kernels once, before the workers of a parallel run would each do so."""
    if not hasattr(session.config, "workerinput") and session.config.getoption("numprocesses", None):
        vcms_api.solve(vcms_api.load("example:small"), options={"iterations": 1})


@pytest.fixture(scope="session")
def small():
    return vcms_api.load("example:small")
