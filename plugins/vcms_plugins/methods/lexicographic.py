"""Optimises each objective in turn, holding the earlier ones."""

from dataclasses import replace

from vcms_api import Goal, Linear, Method, Outcome, Study, hookimpl


def run(study: Study) -> list[Outcome]:
    held: list[Linear] = []
    best: Outcome | None = None
    for done, objective in enumerate(study.objectives):
        goal = Goal((objective.loss,), tuple(held))
        found = study.minimise(goal, share=1 / (len(study.objectives) - done), start=best.plan if best else None)
        if found is None:
            return [replace(best, proven=False)] if best else []
        best = Outcome(replace(found.plan, bounds=best.plan.bounds), best.proven and found.proven) if best else found
        held.append(Linear(objective.loss.weights, -objective.loss.value(best.plan.objectives)))
    return [best] if best else []


@hookimpl
def vcms_methods() -> list[Method]:
    return [Method(name="lexicographic", help="Each objective in turn, holding the earlier ones.", run=run)]
