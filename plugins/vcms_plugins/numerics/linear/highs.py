"""Runs HiGHS on a linear program."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from vcms_api import InputError
from vcms_plugins.numerics.linear.program import NOISE, Floats, LinearProgram

_Status = highspy.HighsModelStatus
_STOPPED = (
    _Status.kTimeLimit,
    _Status.kInterrupt,
    _Status.kSolutionLimit,
    _Status.kIterationLimit,
    _Status.kMemoryLimit,
    _Status.kUnknown,
)
_BROKEN_DOWN = (_Status.kPresolveError, _Status.kSolveError, _Status.kPostsolveError)


@dataclass(frozen=True)
class Verdict:
    """A verdict says how a solver's run ended."""

    values: Floats | None = None
    bound: float = -np.inf
    optimal: bool = False
    infeasible: bool = False
    broke_down: bool = False
    """The solver gave up, as when its answer fails its own last check of the rows."""


def is_badly_scaled(program: LinearProgram) -> bool:
    """Tells whether a program's figures are too small or too large for a proof from HiGHS to be trusted.

    HiGHS takes weights up to 1e-9 and costs up to 1e-7 for 0. Its tolerances mean nothing beside huge figures.
    """
    weights = abs(program.rows.data)
    costs = abs(program.cost)
    figures = abs(np.concatenate([weights, costs, program.low, program.high, program.row_low, program.row_high]))
    return bool(
        (weights[weights > NOISE] <= 1e-9).any()
        or (costs[costs > NOISE] * program.cost_scale() <= 1e-7).any()
        or (figures[np.isfinite(figures)] >= 1e12).any()
    )


def run_highs(
    program: LinearProgram,
    seconds: float,
    should_stop: Callable[[], bool],
    *,
    options: Mapping[str, Any] | None = None,
    start: Floats | None = None,
    on_values: Callable[[Floats], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
) -> Verdict:
    """Solves a program for at most so many seconds, or until `should_stop`, and says how the run ended.

    `options` are those of HiGHS. `on_values` gets each better solution, and `on_bound` each bound. It raises InputError
    if the figures are too large for HiGHS.
    """
    # By default HiGHS calls a plan optimal that is 0.01% off.
    settings = {"time_limit": max(seconds, 1e-3), "mip_rel_gap": 0.0, "mip_abs_gap": 1e-9}
    scale = program.cost_scale()
    scaled = replace(program, cost=scale * program.cost, offset=scale * program.offset)
    highs = open_highs(scaled, {**settings, **(options or {})})
    if start is not None:
        # HiGHS mends a number that is not quite whole by a search around the start, and streams its bounds as ours.
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), program.rounding(start))

    def poll(event: Any) -> None:
        if should_stop():
            event.interrupt()

    highs.cbSimplexInterrupt.subscribe(poll)
    highs.cbIpmInterrupt.subscribe(poll)
    highs.cbMipInterrupt.subscribe(poll)
    if on_bound:
        highs.cbMipInterrupt.subscribe(lambda event: on_bound(event.data_out.mip_dual_bound / scale))
    if on_values:
        highs.cbMipImprovingSolution.subscribe(lambda event: on_values(np.array(event.data_out.mip_solution)))
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)  # or a program that is kept open would fail on this number of threads
    return _verdict(highs, program, scale)


def open_highs(program: LinearProgram, options: Mapping[str, Any]) -> Any:
    """Gives a HiGHS that holds the program, with these options. It raises InputError if figures are too large."""
    highs = highspy.Highs()
    rows = program.rows
    highs.silent()
    for name, value in {"threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    highspy.Highs.resetGlobalScheduler(True)  # it keeps the number of threads that it first ran with
    status = highs.passModel(
        rows.shape[1], rows.shape[0], rows.nnz, int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize),
        program.offset, program.cost, program.low, program.high, program.row_low, program.row_high,
        rows.indptr.astype(np.int32), rows.indices.astype(np.int32), rows.data, program.whole.astype(np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise InputError(
            "The shop's figures, multiplied, are too large for an exact solver. Use larger units, or search."
        )
    return highs


def _verdict(highs: Any, program: LinearProgram, scale: float) -> Verdict:
    status = highs.getModelStatus()
    info = highs.getInfo()
    if status == _Status.kInfeasible or (status == _Status.kUnboundedOrInfeasible and program.is_bounded()):
        return Verdict(infeasible=True)
    if status in _BROKEN_DOWN:
        return Verdict(broke_down=True)
    optimal = status == _Status.kOptimal
    if not optimal and status not in _STOPPED:
        raise RuntimeError(f"HiGHS says: {highs.modelStatusToString(status)}")
    has_values = info.primal_solution_status == highspy.kSolutionStatusFeasible
    bound = info.objective_function_value if optimal else -np.inf
    if program.whole.any() and info.valid and status != _Status.kUnknown:
        bound = info.mip_dual_bound
    return Verdict(np.array(highs.getSolution().col_value) if has_values else None, bound / scale, optimal)
