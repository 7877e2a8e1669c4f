import os
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import HealthCheck, settings

import vcms_api
from vcms_api.host import watch
from vcms_desktop.launch import unhook_imports

unhook_imports()
HOME = tempfile.TemporaryDirectory()
os.environ["VCMS_HOME"] = HOME.name  # so that the developer's own plugins and preferences stay out
watch._STARTING = 120  # so that no test with a short time limit depends on how quickly a solver loads

settings.register_profile(
    "vcms", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("vcms")


def pytest_sessionstart(session):
    """Compiles the kernels once, before the workers of a parallel run would each do so."""
    if not hasattr(session.config, "workerinput") and session.config.getoption("numprocesses", None):
        shops = [vcms_api.load(f"example:{name}") for name in ("small", "cubic", "routes", "reliability", "workforce")]
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda shop: vcms_api.solve(shop, options={"iterations": 1}), shops))


@pytest.fixture(scope="session", autouse=True)
def warm_solvers():
    with vcms_api.keep_warm():
        yield


@pytest.fixture(scope="session")
def small():
    return vcms_api.load("example:small")
