"""The side of a form by which a table is recognised: its vocabulary, and its judgement of how well a table fits."""

from collections.abc import Iterable, Mapping

from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Fit

NAMED = 3
"""A sheet's name counts for a little more than one known heading, which counts 2."""
_MISSING = 3


class Signature:
    """All that has to be known of a form before any row is read."""

    name: str
    """Its name in mappings and for `--set table=`."""
    help: str
    """What such a sheet holds, in a planner's words."""
    table: str | None
    """The shop's table that it fills in the first place. A form without one is known, and set aside."""
    roles: Mapping[str, Role]
    needs: tuple[tuple[str, ...], ...]
    """Of each group of roles, one must have a column."""
    sheet_names: str = ""
    """Words in the name of a file or sheet that hint at it, parted by commas."""
    options: tuple[str, ...] = ()
    """The import's options that bear on it."""
    across: str | None = None
    """What a column is read as whose heading is a value itself, if the form needs such columns."""
    completes_others = False
    """Whether it only adds to the rows of another sheet, and fills no table by itself."""
    has_a_common_name = False
    """Whether other files bear its name too, so that one which does not fit it is passed over."""

    def weigh(self, fit: Fit) -> None:
        """Corrects and completes, from the values, the roles that the headings have given."""

    def score(self, fit: Fit) -> float:
        """Says how well the table fits: by how much of it the form explains. At 0 or below, it does not fit."""
        if self.across and not fit.across:
            return 0
        explained = sum(1 if fit.is_guessed(role) else 2 for role in fit.columns) + 2 * len(fit.across)
        if fit.is_named and explained:
            explained += NAMED
        return explained - _MISSING * len(self.missing(fit))

    def missing(self, fit: Fit) -> list[str]:
        """Gives the roles that are needed and have no column."""
        return list(dict.fromkeys(group[0] for group in self.needs if fit.columns.keys().isdisjoint(group)))

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        """Gives the folded names that the table defines, by which the columns of other sheets are recognised."""
        return {}
