"""One form laid over one table."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from vcms_api import plain_name
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.tables.headers import Header


class Evidence(IntEnum):
    """Why a column has its role, from the weakest reason to the strongest."""

    VALUES = 1
    SIMILAR_HEADING = 2
    KNOWN_HEADING = 3
    USER = 4


@dataclass
class Fit:
    """The roles that a form gives to the columns of a table, with the evidence for each."""

    header: Header
    profiles: Mapping[str, Profile]
    known: Mapping[NameKind, frozenset[str]]
    """The names in the other sheets and in the shop."""
    is_known: Callable[[str], bool]
    """Tells whether any form knows a heading."""
    is_named: bool = False
    """Whether the sheet's name, or the user, says that it holds this form's table."""
    fixed: Collection[str] = ()
    """The roles that the user has given to a column, or to none."""
    unread: Collection[str] = ()
    """The headings that a mapping gives no role."""
    columns: dict[str, str] = field(default_factory=dict)
    """The heading for each role."""
    evidence: dict[str, Evidence] = field(default_factory=dict)
    across: list[str] = field(default_factory=list)
    """The headings that are values themselves, such as periods or machines."""
    doubts: dict[str, list[str]] = field(default_factory=dict)
    """For each role that has to be asked about, the choices, with the likeliest first."""

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __getitem__(self, role: str) -> Profile:
        return self.profiles[self.columns[role]]

    def first(self, *roles: str) -> Profile | None:
        """Gives the column of the first of these roles that has one."""
        return next((self[role] for role in roles if role in self), None)

    def heading(self, role: str) -> str:
        """Gives the heading for a role, or an empty text."""
        return self.columns.get(role, "")

    def is_open(self, role: str) -> bool:
        """Tells whether a role still lacks a column, and may be given one."""
        return role not in self.columns and role not in self.fixed

    def is_guessed(self, role: str) -> bool:
        """Tells whether a role has its column by the values alone."""
        return self.evidence.get(role) == Evidence.VALUES

    @property
    def has_own_headings(self) -> bool:
        """Whether each role is headed by its own name, as in a shop's own tables."""
        return not self.across and all(plain_name(heading) == role for role, heading in self.columns.items())

    @property
    def free(self) -> list[Profile]:
        """The columns that have no role yet, and may get one."""
        taken = {*self.columns.values(), *self.across, *self.unread}
        return [profile for heading, profile in self.profiles.items() if heading not in taken]

    @property
    def free_headings(self) -> list[str]:
        """The headings of the free columns."""
        return [profile.heading for profile in self.free]

    @property
    def unexplained(self) -> list[Profile]:
        """The free columns with values, whose headings say nothing that we understand."""
        return [
            profile
            for profile in self.free
            if profile.values and not self.is_known(profile.heading) and not is_other_matter(profile.heading)
        ]

    def give(self, role: str, heading: str, evidence: Evidence = Evidence.KNOWN_HEADING) -> None:
        """Gives a role to a column, which loses any other. What the user has said stays."""
        holders = [other for other, own in self.columns.items() if own == heading]
        if role in self.fixed or heading in self.unread or any(other in self.fixed for other in holders):
            return
        for other in holders:
            self.take(other)
        self.columns[role], self.evidence[role] = heading, evidence

    def take(self, role: str) -> None:
        """Takes a role from its column, unless the user has given it."""
        if role not in self.fixed:
            self.columns.pop(role, None)
            self.evidence.pop(role, None)
            self.doubts.pop(role, None)

    def guess(self, role: str, candidates: Sequence[Profile], *, is_sure: bool = False) -> None:
        """Gives a role to the first candidate, by its values. Unless that is sure, the user will be asked."""
        if candidates and role not in self.fixed:
            self.give(role, candidates[0].heading, Evidence.VALUES)
            if not is_sure:
                self.doubts[role] = [profile.heading for profile in candidates]


def is_other_matter(heading: str) -> bool:
    """Tells whether a heading is about something for which there is no role, such as a price or a colour."""
    return bool(re.search(vocabulary.OTHER_MATTERS, phrase(heading))) or "%" in heading
