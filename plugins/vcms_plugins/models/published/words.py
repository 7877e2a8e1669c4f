"""Limits as a message about a conflict names them."""

from vcms_plugins.models.published.problem import PublishedProblem


def _in(problem: PublishedProblem, period: str) -> str:
    return f" in period {period}" if len(problem.periods) > 1 else ""


def demand(problem: PublishedProblem, period: str, part: str) -> str:
    return f'the demand for {problem.demand[period, part]:.10g} of "{part}"{_in(problem, period)}'


def column(problem: PublishedProblem, name: str, kind: str, period: str, whose: str) -> str:
    return f'{name} {problem.figures(kind, period, whose)[name]:.10g} of {kind} "{whose}"{_in(problem, period)}'


def setting(problem: PublishedProblem, key: str) -> str:
    return f"{key} {problem.settings[key]:.10g} with cells {len(problem.cells)}"
