"""Gives each order line a name of its own, which next month's export gives it again."""

from collections import Counter
from collections.abc import Sequence


def unique_names(spellings: Sequence[Sequence[str]]) -> list[str]:
    """Takes the first piece of each name, and adds further ones where they tell like names apart, or else a count."""
    names = [pieces[0] for pieces in spellings]
    for at in range(1, max(map(len, spellings), default=0)):
        uses = Counter(names)
        if len(uses) == len(names):
            return names
        further = [pieces[at] if at < len(pieces) else "" for pieces in spellings]
        variants = Counter(name for name, _ in set(zip(names, further, strict=True)))
        names = [
            f"{name}/{piece}" if piece and variants[name] > 1 else name
            for name, piece in zip(names, further, strict=True)
        ]
    taken = set(names)
    seen: Counter[str] = Counter()
    for at, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            names[at] = f"{name} ({seen[name]})"
    return names
