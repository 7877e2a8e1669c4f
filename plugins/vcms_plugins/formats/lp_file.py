"""Writes a formulation as an LP or MPS file, for any other solver."""

import re
import tempfile
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vcms_api import Algebra, Format, Objective, hookimpl, replace_files

_LONGEST_LABEL = 80
"""This leaves room for prefixes and suffixes within the 100 characters that the strictest readers allow."""


class _Labels:
    """Names that both kinds of file allow, as near to the shop's as they can be, and none twice."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, component: Any) -> str:
        plain = unicodedata.normalize("NFKD", component.name).encode("ascii", "ignore").decode()
        label = re.sub(r"[^A-Za-z0-9]+", "_", plain.replace(",None", "")).strip("_")[:_LONGEST_LABEL]
        while label in self._taken:
            label += f"_{len(self._taken)}"
        self._taken.add(label)
        return label


def write_formulation(algebra: Algebra, objective: Objective, path: Path) -> str:
    """Writes the program for one objective, in the kind of file that the path's ending names, and tells its size."""
    import pyomo.environ as pyo

    model, sense = algebra.model, pyo.maximize if objective.maximise else pyo.minimize
    model.vcms_goal = pyo.Objective(expr=algebra.objectives[objective.name](), sense=sense)
    options: dict[str, Any] = {"labeler": _Labels()}
    if path.suffix.lower() == ".mps":
        options["skip_objective_sense"] = not objective.maximise  # older readers know no such section
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "model" + path.suffix.lower())
        _, symbols = model.write(str(draft), io_options=options)
        replace_files({path: draft.read_bytes()})
    written = model.solutions.symbol_map[symbols].bySymbol.values()
    return _size([each for each in written if each.model() is model])  # the writer adds a variable for constants


def _size(components: Sequence[Any]) -> str:
    """Counts what the file holds, so fixed and unused variables are left out."""
    import pyomo.environ as pyo

    variables = [each for each in components if each.ctype is pyo.Var]
    whole = [each for each in variables if each.is_integer()]
    binary = sum(each.bounds == (0, 1) for each in whole)
    constraints = sum(each.ctype is pyo.Constraint for each in components)
    return (
        f"Variables: {len(variables):,} ({binary:,} binary, {len(whole) - binary:,} integer, "
        f"{len(variables) - len(whole):,} continuous). Constraints: {constraints:,}."
    )


@hookimpl
def vcms_formats() -> list[Format]:
    """Offers this module's formats to VCMS."""
    help_ = "A model's integer program, which `vcms formulate` writes for other solvers."
    return [Format(name="lp", help=help_, endings=(".lp", ".mps"), write_formulation=write_formulation)]
