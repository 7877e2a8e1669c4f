"""The whole story of a solve."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from vcms_api.data.errors import InputError, describe
from vcms_api.data.plan import Plan
from vcms_api.data.result import Generation, Progress, Result, Status, Stopped
from vcms_api.data.shop import Shop
from vcms_api.host.arguments import check_arguments, check_controls, cores
from vcms_api.host.keeper import Keeper
from vcms_api.host.messages import Ended, SolveRequest
from vcms_api.host.runners import open_runner
from vcms_api.host.solve_watch import SolveWatch
from vcms_api.host.watch import Flag
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Method, Model, Solver
from vcms_api.scoring.cases import open_case
from vcms_api.system.garbage import collecting_rarely


@collecting_rarely()
def solve(
    shop: Shop,
    *,
    model: str | Model | None = None,
    solver: str | Solver = "auto",
    method: str | Method = "lexicographic",
    objectives: Sequence[str] = (),
    time_limit: float = 60.0,
    seed: int = 0,
    threads: int | None = None,
    options: Mapping[str, Any] | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_generation: Callable[[Generation], object] | None = None,
    cancel: Flag | None = None,
    isolate: bool = True,
) -> Result:
    """Finds cells and a plan for a shop, and gives them as a Result. Bad input raises InputError.

    `objectives` are in order of priority; without any, the model's first, its first two for a method that weighs
    them, or all for a solver that finds a front. `options` overrides settings of the shop and options of the solver or
    method. `on_progress` is called in the calling thread, several times a second. Setting `cancel`, a
    `threading.Event`, or pressing Ctrl-C ends the solve with the best plan so far. `isolate=False` runs the solver in
    this process, for debugging. `on_generation` gets the generations of a solver that works on populations.
    """
    began = time.monotonic()
    check_arguments(time_limit, seed, threads, start)
    check_controls(on_progress, cancel)
    check_controls(on_generation, None)
    solver, method = pick("solver", solver, plugins().solvers), pick("method", method, plugins().methods)
    case, (solver_options, method_options) = open_case(shop, model, options or {}, (solver, method))
    if not solver.fits(case.model):
        raise InputError(misfit(case.model, solver))
    request = SolveRequest(
        case=case,
        solver=solver,
        solver_options=solver_options,
        method=method,
        method_options=method_options,
        objectives=objectives_of(case.model, solver, method, objectives),
        start=start,
        wants_generations=on_generation is not None,
        seed=int(seed),
        threads=int(threads or cores()),
        time_limit=float(time_limit),
        began=began,
    )
    with open_runner(isolate=isolate) as runner:
        runner.start(request)
        try:
            problem = case.problem()
            # These have the model read the whole shop, which is best done while the child has no plan to score.
            assumed, remarks = problem.assumed, problem.warnings
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            return replace(_empty_result(request), warnings=(f"The model {case.model.name} failed: {describe(error)}",))
        keeper = Keeper(case.shop, problem, request.objectives)
        if start is not None:
            keeper.take_start(start)
        watch = SolveWatch(runner, request, keeper, on_generation)
        ended = watch.until_end(on_progress, cancel)
    if ended and ended.refused:
        raise InputError(*ended.refused)
    if watch.cancelled or not (ended and ended.outcomes):
        keeper.count_preview()
    try:
        plans, status, figures = _conclude(ended or Ended(), keeper, method)
    except KeyboardInterrupt:  # while the last plans were being scored
        watch.cancel()
        plans, status, figures = _conclude(Ended(), keeper, method)
    stopped = _stopped(ended, watch.cancelled, status)
    settled = (ended or Ended()).settled
    if on_progress:
        on_progress(replace(watch.progress(), activity="Done", paused=False))
    return replace(
        _empty_result(request),
        seconds=round(watch.seconds(), 3),
        status=status,
        stopped=stopped,
        settings=case.in_force(problem),
        options=solver_options.model_dump(mode="json") | method_options.model_dump(mode="json"),
        assumed=(*_assumed_objectives(request, objectives), *case.shop.notes.assumed, *assumed),
        warnings=(
            *_trouble(ended, stopped, solver, bool(plans)),
            *keeper.warnings.values(),
            *(problem.warnings_of(plans[0]) if plans else ()),
            *case.shop.notes.warnings,
            *remarks,
            *case.ignored(),
        ),
        plans=plans,
        today=keeper.today,
        objectives=tuple(objective.name for objective in request.objectives),
        method_figures=figures,
        remarks=settled.remarks if ended and plans and _is_the_runs_choice(plans[0], ended) else (),
        spread=settled.spread if plans else None,
        today_spread=settled.today_spread if keeper.today else None,
    )


def _empty_result(request: SolveRequest) -> Result:
    """Gives the result of a solve that got nowhere. It records what was asked, and of which version."""
    return Result(
        model=request.case.model.name,
        solver=request.solver.name,
        method=request.method.name,
        seed=request.seed,
        seconds=0.0,
        status="unknown",
        stopped="solver_failed",
        version=version("vcms"),
        time_limit=request.time_limit,
    )


def misfit(model: Model, solver: Solver) -> str:
    """Gives the sentence that refuses a solver for a model, and names the solvers that would work."""
    able = ", ".join(name for name, other in plugins().solvers.items() if other.fits(model)) or "none"
    return f"The solver {solver.name} cannot work on the model {model.name}. These can: {able}."


def objectives_of(model: Model, solver: Solver, method: Method, names: Sequence[str]) -> tuple[Objective, ...]:
    """Gives the objectives that a solve pursues: those that are named, or else the usual ones."""
    known = {objective.name: objective for objective in model.objectives}
    if not isinstance(names, Iterable):
        raise InputError(f"The objectives must be a list of names, not {type(names).__name__}.")
    names = [names] if isinstance(names, str) else names
    named = tuple(pick("objective", name, known) for name in dict.fromkeys(names))
    if named:
        return named
    if solver.finds_front:
        return model.objectives
    return model.objectives[: method.usual_objectives]


def _assumed_objectives(request: SolveRequest, named: Sequence[str]) -> list[str]:
    if named or len(request.objectives) == 1:
        return []
    return [f"The objectives are {', then '.join(objective.name for objective in request.objectives)}."]


def _conclude(ended: Ended, keeper: Keeper, method: Method) -> tuple[tuple[Plan, ...], Status, Mapping[str, Any]]:
    """Gives the method's plans and figures, as far as they are valid, or else the best plan seen on the way."""
    taken = [keeper.take(outcome.plan) for outcome in ended.outcomes]
    plans = tuple(checked.plan for checked in taken if checked)
    trusted = all(checked and checked.proven for checked in taken)
    if keeper.best is None:
        return (), "infeasible" if ended.infeasible else "unknown", {}
    falls_behind = method.efficient and len(plans) == 1 and keeper.has_better_than(plans[0])  # such as the start
    if not plans or (not trusted and len(taken) == 1) or (falls_behind and not ended.settled.is_deliberate):
        return (replace(keeper.best, bounds=keeper.sound_bounds()),), "feasible", {}
    is_proven = trusted and all(outcome.proven for outcome in ended.outcomes)
    return plans, "optimal" if is_proven else "feasible", ended.figures


def _is_the_runs_choice(plan: Plan, ended: Ended) -> bool:
    """The host shows another plan if the run's own was invalid or had false figures."""
    return any(plan.work == outcome.plan.work for outcome in ended.outcomes)


def _stopped(ended: Ended | None, cancelled: bool, status: Status) -> Stopped:
    if ended and ended.failure:
        return "solver_failed"
    if cancelled:
        return "cancelled"
    return "time_limit" if ended is None or (ended.timed_out and status != "optimal") else "finished"


def _trouble(ended: Ended | None, stopped: Stopped, solver: Solver, has_plan: bool) -> list[str]:
    if ended and ended.failure:
        culprit = ended.culprit or f"solver {solver.name}"
        return [f"The {culprit} failed: {ended.failure}"]
    if ended and ended.infeasible:
        return [f"There is no plan. {ended.infeasible}"]
    if not has_plan:
        return [_why_no_plan(stopped, solver)]
    if ended is None and stopped == "time_limit":
        return [f"The solver {solver.name} ran past the time limit and was stopped."]
    return []


def _why_no_plan(stopped: Stopped, solver: Solver) -> str:
    if stopped == "cancelled":
        return f"The solver {solver.name} found no plan before the run was cancelled."
    if stopped == "time_limit":
        sentence = f"The solver {solver.name} found no plan in time. Raise the time limit."
    else:
        sentence = f"The solver {solver.name} found no plan that keeps the rules."
    if "algebra" not in solver.forms:
        sentence += " There may be none: an exact solver, such as milp, can tell."
    return sentence
