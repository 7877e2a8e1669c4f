"""No module leads back to itself through its imports. pyproject.toml holds the layers, for import-linter."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def test_there_is_no_circle_of_imports():
    """Imports inside functions and under TYPE_CHECKING count too."""
    graph = grimp.build_graph(
        "vcms_api", "vcms_desktop", "vcms_plugins", exclude_type_checking_imports=False, cache_dir=None
    )
    importers = {module: graph.find_modules_that_directly_import(module) for module in graph.modules}
    assert "vcms_api.cli" in importers["vcms_api.cli.commands"], "An import inside a function was not counted."
    try:
        TopologicalSorter(importers).prepare()
    except CycleError as error:
        pytest.fail(f"Each of these imports the next: {' -> '.join(error.args[1])}", pytrace=False)
