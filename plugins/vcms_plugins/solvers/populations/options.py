"""The options that these solvers share."""

from typing import Annotated, Any, ClassVar

from pydantic import Field, TypeAdapter, model_validator

from vcms_api import Options

Chance = Annotated[float, Field(ge=0, le=1)]
Size = Annotated[int, Field(ge=2, le=100_000)]
Weight = Annotated[float, Field(ge=0, le=100)]
Generations = Annotated[int, Field(ge=1, description="Of one run. Then it starts afresh, and keeps the best.")]


class Rounds(Options):
    """These are the options of a solver that works in generations."""

    iterations: int | None = Field(None, ge=0, description="Stop after this many generations, over all restarts.")


class BySize(Rounds):
    """These options have other defaults, those in `for_large`, for the paper's larger sizes."""

    for_large: ClassVar[dict[str, float]]
    large: bool = Field(False, description="true: the paper's defaults for its six larger sizes.")

    @model_validator(mode="before")
    @classmethod
    def _sized(cls, given: dict[str, Any]) -> dict[str, Any]:
        is_large = TypeAdapter(bool).validate_python(given.get("large", False))
        return cls.for_large | given if is_large else given
