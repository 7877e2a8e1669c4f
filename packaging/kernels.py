"""Compiles the built-in models and the simulator into the cache that VCMS_CACHE_DIR names, for the build to ship."""

import os
import platform
import sys

# Any processor that runs NumPy has these instructions. The solver's process inherits the choice.
os.environ["NUMBA_CPU_NAME"] = "x86-64-v2" if platform.machine().lower() in ("x86_64", "amd64") else "generic"
os.environ["NUMBA_CPU_FEATURES"] = ""

import vcms_api

SOLVES = {"search": {"iterations": 1}, "ga": {"iterations": 1}}
"""A model's own search, and the decoder of its genes, which all solvers with a population share."""


def require(result: vcms_api.Result, what: str) -> None:
    """Ends the build if a solve has failed."""
    if result.stopped == "solver_failed":
        sys.exit(f"{what} cannot be compiled. {result.warnings[0]}")


def compile_for(model: vcms_api.Model, solver: str, options: dict[str, int]) -> None:
    """Solves the model's example."""
    result = vcms_api.solve(vcms_api.load(model.examples[-1].path), model=model, solver=solver, options=options)
    require(result, model.name)


def compile_wide_sketches() -> None:
    """Compiles the sketches for job shops of more than 16 cells, and of more than 32."""
    for size in ("100x17x1", "100x33x1"):
        shop = vcms_api.generate("shop", size, seed=1, options={"kind": "job-shop"})
        require(vcms_api.solve(shop, solver="search", options=SOLVES["search"]), f"The sketches for {size}")


def compile_tabu_search() -> None:
    """Compiles the search for the makespan of a shop without people, which the schedule's example does not reach."""
    steps = [(part, step, machine) for part in "AB" for step, machine in ((1, "Saw"), (2, "Mill"))]
    shop = vcms_api.Shop(
        routings=[{"part": part, "operation": step, "machine": machine, "time": 1} for part, step, machine in steps],
        orders=[{"order": part, "part": part, "quantity": 1} for part in "AB"],
        settings={"start": "2027-01-04"},
    )
    result = vcms_api.solve_schedule(shop, solver="search", objectives=["makespan"], options=SOLVES["search"])
    require(result, "The tabu search")


def compile_simulator() -> None:
    """Simulates an example, and ends the build if that fails."""
    output = vcms_api.analyse(vcms_api.load("example:small"), "simulation", options={"runs": 2})
    if output.stopped == "failed":
        sys.exit(f"The simulator cannot be compiled. {output.warnings[0]}")


def main() -> None:
    plugins = vcms_api.plugins()
    with vcms_api.keep_warm():
        for model in plugins.models.values():
            for solver, options in SOLVES.items():
                if plugins.solvers[solver].fits(model):
                    compile_for(model, solver, options)
        compile_for(plugins.models["grouping"], "milp", {})  # its proof has a kernel of its own
        compile_wide_sketches()
        compile_tabu_search()
        compile_simulator()


if __name__ == "__main__":
    main()
