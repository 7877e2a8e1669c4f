import pytest


@pytest.fixture
def unhurried(monkeypatch):
    """Lifts the short limits that solvers in this process set themselves, so that a slow machine changes no result."""
    for name in (
        "solvers.auto._PATIENCE",
        "solvers.exact.conflicts._MOST_SECONDS",
        "models.production.quantities._ROUNDING_SECONDS",
    ):
        monkeypatch.setattr(f"vcms_plugins.{name}", 200.0)
