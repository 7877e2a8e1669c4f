"""What an import asks where the files can be read in more than one way."""

from dataclasses import KW_ONLY, dataclass
from typing import Any


@dataclass(frozen=True)
class Question:
    """One doubt about a sheet. `answers={question.id: choice}` settles it."""

    id: str
    text: str
    """The question in a planner's words, with sample values."""
    choices: tuple[str, ...]
    """The likeliest comes first."""
    _: KW_ONLY
    effects: tuple[str, ...] = ()
    """For each choice, what the import would give with it. It is empty where that was not worked out."""
    source: str = ""
    """The sheet that it is about, as that sheet's mapping names it."""
    about: tuple[str, ...] = ()
    """The headings of the columns that it is about."""
    rows: tuple[tuple[int, tuple[str, ...]], ...] = ()
    """Some rows that show the doubt, each with its number. Their cells stand under the mapping's headings."""

    def to_dict(self) -> dict[str, Any]:
        """Gives the question as it stands in JSON, where its text also tells what each choice would give."""
        effects = [
            f'"{choice}" gives {effect}.' for choice, effect in zip(self.choices, self.effects, strict=False) if effect
        ]
        return {"id": self.id, "text": " ".join([self.text, *effects]), "choices": list(self.choices)}
