import os
import subprocess
import sys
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
os.environ["VCMS_TODAY"] = "2000-01-03"  # so that no import depends on the day on which it is tested
watch._STARTING = 120  # so that no test with a short time limit depends on how quickly a solver loads

settings.register_profile(
    "vcms", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("vcms")


QUICK = (
    "test_imports.py",
    "api/test_encoding.py",
    "api/test_public.py",
    "api/test_releases.py",
    "api/test_shop.py",
    "desktop/test_editing.py",
    "formats/test_asking.py",
    "formats/test_cells.py",
    "formats/test_evidence.py",
    "formats/test_forms.py",
    "formats/test_habits.py",
    "formats/test_people.py",
    "formats/test_tables.py",
    "published/test_score.py",
    "shop/test_score.py",
)
"""The tests in these files compile nothing and wait for no search."""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the tests that compile nothing")


def pytest_ignore_collect(collection_path, config):
    is_test_file = collection_path.match("test_*.py")
    if config.getoption("quick") and is_test_file and not any(map(collection_path.match, QUICK)):
        return True
    return None


def pytest_sessionstart(session):
    """Compiles the kernels once, before the workers of a parallel run would each do so."""
    is_worker = hasattr(session.config, "workerinput")
    is_parallel = session.config.getoption("numprocesses", None)
    if is_parallel and not is_worker and not session.config.getoption("quick"):
        names = ("small", "pumps", "cubic", "routes", "reliability", "workforce")
        shops = [vcms_api.load(f"example:{name}") for name in names]
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda shop: vcms_api.solve(shop, options={"iterations": 1}), shops))


@pytest.fixture(scope="session", autouse=True)
def warm_solvers():
    with vcms_api.keep_warm():
        yield


@pytest.fixture(scope="session")
def small():
    return vcms_api.load("example:small")


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes on loopback, all up."""
    from distributed import Client

    file, dask = tmp_path / "scheduler.json", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file]
    worker = [*dask, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path, *local]
    commands = [[*dask, "scheduler", "--port", "0", *local], worker, worker]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    try:
        with Client(scheduler_file=str(file), timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2)
            address = client.scheduler.address
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()
