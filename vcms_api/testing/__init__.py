"""The conformance suite. A plugin's author subclasses one of these in a file that pytest collects."""

import pytest

pytest.register_assert_rewrite("vcms_api.testing.models", "vcms_api.testing.solvers")

from vcms_api.testing.models import ModelTests  # noqa: E402
from vcms_api.testing.solvers import SolverTests  # noqa: E402

__all__ = ["ModelTests", "SolverTests"]
