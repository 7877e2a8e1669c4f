"""How the columns of one table depend on each other."""

from collections import Counter, defaultdict
from itertools import groupby, pairwise

from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.sheets.numbers import rough_figure

_NEARLY_ALWAYS = 0.95
"""A rule of a table still counts if a few rows break it."""


def _keys(key: Profile) -> list[str]:
    """A key that stands only on the first of its rows holds for the others too."""
    keys, above = [], ""
    for cell in key.cells:
        above = cell or above
        keys.append(above)
    return keys


def groups(key: Profile, other: Profile) -> list[list[str]]:
    """Gives the values of a column for each value of a key, in the order of the rows."""
    found = defaultdict(list)
    for name, value in zip(_keys(key), other.cells, strict=True):
        if name and value:
            found[name].append(value)
    return list(found.values())


def determines(key: Profile, other: Profile) -> bool:
    """Tells whether each value of a key has one value of the other column, as a job has one quantity."""
    own = groups(key, other)
    several = [values for values in own if len(values) > 1] or own
    return sum(len(set(values)) == 1 for values in several) >= _NEARLY_ALWAYS * len(several)


def are_equivalent(one: Profile, other: Profile) -> bool:
    """Tells whether two columns name the same things, as a number and its description do."""
    return determines(one, other) and determines(other, one)


def is_grouped(key: Profile) -> bool:
    """Tells whether the rows of each value stand together, and some value has several."""
    runs = [name for name, _ in groupby(filter(None, _keys(key)))]
    return 1 < len(runs) < len(key.cells) and len(set(runs)) >= _NEARLY_ALWAYS * len(runs)


def numbers_steps(column: Profile, key: Profile) -> bool:
    """Tells whether a column rises within each value of a key, and mostly begins with the same number."""
    if not column.is_whole or column.filled < 0.9:
        return False
    own = [[rough_figure(value) or 0.0 for value in values] for values in groups(key, column)]
    changes = [later - figure for figures in own for figure, later in pairwise(figures)]
    if len(own) < 2 or not changes:
        return False
    never_falls = sum(change >= 0 for change in changes) >= _NEARLY_ALWAYS * len(changes)
    often_rises = 4 * sum(change > 0 for change in changes) >= len(changes)
    start, starting_so = Counter(figures[0] for figures in own).most_common(1)[0]
    is_a_first_number = start <= 10 or start % 10 == 0
    return never_falls and often_rises and is_a_first_number and starting_so > max(1, 0.6 * len(own))
