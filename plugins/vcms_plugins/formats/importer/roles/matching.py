"""Gives roles to columns by their headings, where the values do not speak against it."""

import re
from collections.abc import Mapping

from vcms_api import plain_name
from vcms_plugins.formats.importer.language.headings import Role, is_like, rank
from vcms_plugins.formats.importer.language.words import phrase, word_set, words
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit

SECOND_BEST = word_set("act actual ist labor labour alt alternate alternative old")
"""Of two similar headings, one with such a word is the less likely."""
_VALUE_PATTERNS = {"name": ".", "figure": r"\W?\d", "time": r"\W?\d|PT\d", "moment": r".*\d"}


def match_headings(fit: Fit, roles: Mapping[str, Role]) -> None:
    """Gives each open role to a column with its own name, else with a known heading, else with a similar one."""
    for profile in fit.free:
        name = plain_name(profile.heading)
        if name not in roles:  # `LabourTime` has two words, but `kWh` has one
            name = plain_name(phrase(profile.heading))
        if name in roles and fit.is_open(name) and not _is_impossible(profile, roles[name]):
            fit.give(name, profile.heading)
    for name, role in roles.items():
        if fit.is_open(name) and role.names:
            known = [profile for profile in known_columns(fit, role) if not _holds_units(profile)]
            if known:
                fit.give(name, known[0].heading)
    for name, role in roles.items():
        if fit.is_open(name) and role.like:
            similar = similar_columns(fit, role)
            if similar:
                fit.give(name, similar[0].heading, Evidence.SIMILAR_HEADING)


def known_columns(fit: Fit, role: Role) -> list[Profile]:
    """Gives the free columns with a known heading for a role. Those whose values suit it come first."""
    ranks = {profile: rank(profile.heading, role) for profile in fit.free}
    known = {profile: own for profile, own in ranks.items() if own is not None and not _is_impossible(profile, role)}
    return sorted(known, key=lambda profile: (not _suits(profile, role), known[profile]))


def similar_columns(fit: Fit, role: Role) -> list[Profile]:
    """Gives the free columns that have a role's words among others in their heading, and values that suit it."""
    similar = [
        profile
        for profile in fit.free
        if is_like(profile.heading, role) and _suits(profile, role) and not _is_impossible(profile, role)
    ]
    return sorted(similar, key=lambda profile: len(SECOND_BEST.intersection(words(profile.heading))))


def _suits(profile: Profile, role: Role) -> bool:
    return profile.share(re.compile(_VALUE_PATTERNS[role.kind]).match) > 0.5


def _is_impossible(profile: Profile, role: Role) -> bool:
    """A column of dates holds no run times, whatever its heading. Any other misfit is left to be reported."""
    return role.kind in ("time", "figure") and profile.is_dated and not profile.is_numeric


def _holds_units(profile: Profile) -> bool:
    """`Run Unit` over `MIN` tells the unit of another column."""
    is_headed_so = words(profile.heading)[-1:] == ("unit",)
    return is_headed_so and bool(profile.values) and profile.values[0].replace("/", "").isalpha()
