"""Rabbani, Farrokhi-Asl and Ravanbakhsh, 2019: machines that break down, and are bought and sold."""

from vcms_api import Model, Objective, hookimpl
from vcms_plugins.models.published import publish
from vcms_plugins.models.reliability.generate import GENERATOR
from vcms_plugins.models.reliability.problem import ReliabilityProblem

MODEL = publish(
    ReliabilityProblem,
    help="Machines that break down and are bought and sold, with due dates (Rabbani and others, 2019).",
    objectives=(
        Objective("cost", "machines, running, breakdowns, moves of lots, machines and people, and delay"),
        Objective("labour_peak", "the highest labour utilisation of any cell, added up over the periods"),
        Objective("imbalance", "by how much the cells' machine utilisations differ from the shop's"),
    ),
    example="One draw of the paper's smallest size: 3 parts, 3 machines, 2 periods.",
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    return [MODEL]
