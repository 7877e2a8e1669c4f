"""Limits as a message about a conflict names them."""

from vcms_plugins.models.published.problem import PublishedProblem


def _in(problem: PublishedProblem, period: str) -> str:
    return f" in period {period}" if len(problem.periods) > 1 else ""


def demand(problem: PublishedProblem, period: str, part: str) -> str:
    """Names the demand for a part in a period."""
    return f'the demand for {problem.demand[period, part]:.10g} of "{part}"{_in(problem, period)}'


def column(problem: PublishedProblem, name: str, kind: str, period: str, whose: str) -> str:
    """Names the value of a column for one part, machine or worker in a period."""
    return f'{name} {problem.figures(kind, period, whose)[name]:.10g} of {kind} "{whose}"{_in(problem, period)}'


def setting(problem: PublishedProblem, key: str) -> str:
    """Names the value of a setting, with the number of cells to which it applies."""
    return f"{key} {problem.settings[key]:.10g} with cells {len(problem.cells)}"
