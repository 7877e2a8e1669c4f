"""The contestants of a comparison: solvers, or named variants of them."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Integral
from typing import Any

from vcms_api.data.errors import InputError, suggest
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Solver
from vcms_api.scoring.cases import expect_options


@dataclass(frozen=True)
class Variant:
    """A solver with some of its options set, under a name of its own."""

    name: str
    solver: str | Solver
    options: Mapping[str, Any] = field(default_factory=dict)
    """These are options of the solver. They override those that all solvers get."""
    _: KW_ONLY
    seed_offset: int = 0
    """It is added to each seed, so that two variants that are otherwise alike draw other random numbers."""


Solvers = str | Solver | Variant | Iterable[str | Solver | Variant]


def solver_of(variant: Variant) -> Solver:
    """Gives the variant's solver. It raises InputError for an unknown one."""
    return pick("solver", variant.solver, plugins().solvers)


def as_variants(solvers: Solvers) -> tuple[list[Variant], list[str]]:
    """Gives each solver as a checked variant, and a warning for each that is merely repeated.

    It raises InputError if two that differ have the same name, since their runs could not be told apart.
    """
    by_name: dict[str, Variant] = {}
    warnings = []
    for given in [solvers] if isinstance(solvers, str | Solver | Variant) else solvers:
        variant = _checked(given)
        name = variant.name
        if name not in by_name:
            by_name[name] = variant
        elif by_name[name] == variant:
            warnings.append(f"{name} is named twice, and runs once. To run it twice, give each a name of its own.")
        else:
            raise InputError(
                f'Two different solvers are named "{name}". Give each a name of its own, as in '
                "--solver small=ga:population=20 or vcms_api.Variant."
            )
    return list(by_name.values()), warnings


def _checked(given: str | Solver | Variant) -> Variant:
    if not isinstance(given, Variant):
        solver = pick("solver", given, plugins().solvers)
        return Variant(solver.name, solver)
    if not (isinstance(given.name, str) and given.name.strip()):
        raise InputError(f"A variant needs a name, not {given.name!r}.")
    if not (isinstance(given.seed_offset, Integral) and given.seed_offset >= 0):
        raise InputError(f"The seed_offset of {given.name} must be a whole number, 0 or more.")
    expect_options(given.options)
    solver = solver_of(given)
    known = solver.options.model_fields
    for key in given.options:
        if key not in known:
            raise InputError(
                f'The solver {solver.name} has no option "{key}". {suggest(key, known)} '
                "vcms sweep varies what is no option of a solver."
            )
    return replace(given, solver=solver)
