"""What the published models' scorers share: the score that follows from a model's rules and terms."""

from collections.abc import Callable, Mapping, Sequence

from vcms_api import Load, Score, Violation
from vcms_plugins.models.published.score.tally import Broken, P, Tally


def judge(
    tally: Tally[P],
    rules: Mapping[str, Callable[[Tally[P]], Broken]],
    terms: Sequence[Callable[[Tally[P]], float]],
    objectives: Callable[[float], Mapping[str, float]],
    loads: Callable[[], Sequence[Load]],
    *,
    derives_families: bool = True,
) -> Score:
    """Scores a plan by a model's rules and the terms of its cost.

    `objectives` takes the cost and gives all objectives by name. The first rule is about names, and a plan that breaks
    it gets no figures. With `derives_families`, the score also says to which cell each part belongs.
    """
    violations: list[Violation] = []
    for name, rule in rules.items():
        violations += (Violation(name, message) for message in dict.fromkeys(rule(tally)))
        if name == "names" and violations:
            return Score(violations=tuple(violations))
    costs = {term.__name__: float(term(tally)) for term in terms}
    figures = {name: float(value) for name, value in objectives(sum(costs.values())).items()}
    return Score(
        figures,
        terms=costs,
        violations=tuple(violations),
        loads=tuple(loads()),
        families=tally.families() if derives_families else (),
    )
