"""What a file of numbers leaves open."""

from typing import Literal

from pydantic import Field

from vcms_api import Options

_MOST_DUE_FACTOR = 100
"""A higher figure is a percentage."""


class TextOptions(Options):
    """The options of every file of bare numbers, whether it turns out to be a matrix or a job shop."""

    text_format: Literal["matrix", "job-shop", "flexible", "taillard"] | None = Field(
        default=None, description="How to read a file of numbers that fits several formats."
    )
    shop_number: int | None = Field(default=None, ge=1, description="Which job shop to read, if a file has several.")
    due_factor: float | None = Field(
        default=None,
        gt=0,
        le=_MOST_DUE_FACTOR,
        description="Each job is due after so many times its work, rounded down. Without it, no job has a due date.",
    )
    job_weights: Literal["4/2/1", "equal"] = Field(
        default="4/2/1", description="With due_factor, the weights of the first fifth, the middle and the last fifth."
    )


class JobShopOptions(TextOptions):
    """The options of a job shop."""

    start: str | None = Field(default=None, description="The day on which the plan begins, such as 2027-01-04.")
