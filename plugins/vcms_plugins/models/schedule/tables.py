"""The tables of a schedule."""

from vcms_api import Column, NewTable

_ORDER = Column("text", "number of the order", name="order", key=True, required=True)
_OPERATION = Column("text", "number of the step", name="operation", key=True, required=True)
_START = Column("number", "hours after the setting start at which it begins", name="start", required=True, minimum=None)
_END = Column("number", "hours after the setting start at which it ends", name="end", required=True, minimum=None)

SCHEDULE = NewTable(
    "schedule",
    "When and where each operation is done.",
    (
        _ORDER,
        _OPERATION,
        Column("text", "name of the machine", name="machine", required=True, refers_to="machine"),
        Column("whole", "number of its unit", name="unit"),
        Column("text", "the unit's cell", name="cell"),
        _START,
        _END,
    ),
    of="plan",
)
DUTIES = NewTable(
    "duties",
    "Who attends to each operation, and when.",
    (
        _ORDER,
        _OPERATION,
        Column("text", "name of the worker", name="worker", required=True, refers_to="worker"),
        Column("whole", "number of the head", name="head"),
        _START,
        _END,
    ),
    of="plan",
)
