"""Chooses the form of one table, and asks where that or a column's role is in doubt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from vcms_api import TABLES, SheetMapping, folded, plain_name
from vcms_plugins.formats.importer.asking import HOLDS, LEAVE_OUT, NO_COLUMN, Asker, column_topic
from vcms_plugins.formats.importer.language.words import words
from vcms_plugins.formats.importer.options import Choices
from vcms_plugins.formats.importer.profiles.columns import Profile, profile_columns
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.catalogue import Catalogue
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.roles.matching import match_headings
from vcms_plugins.formats.importer.roles.signature import Signature
from vcms_plugins.formats.importer.tables import SheetTable
from vcms_plugins.formats.importer.tables.headers import Header, is_own_table

BY_VALUES = "by-values"
"""Under this topic a mapping lists the roles that were guessed, so that they are read alike next time."""
_WITHOUT_COLUMNS = "without-columns"
NOT_READ = "none"
"""A mapping with this as its table passes its sheet over."""


@dataclass(frozen=True)
class Candidate:
    """A form that a table may have."""

    form: Signature
    fit: Fit
    score: float

    @property
    def is_complete(self) -> bool:
        """Whether the form fits, with a column for each role that it needs."""
        return self.score > 0 and not self.form.missing(self.fit)

    @property
    def is_guess(self) -> bool:
        """Whether a role that the form needs has its column by the values alone."""
        needed = ([role for role in group if role in self.fit] for group in self.form.needs)
        return any(roles and all(map(self.fit.is_guessed, roles)) for roles in needed)


class Recogniser:
    """Lays the forms over one table, in the light of what the user has said about it."""

    def __init__(
        self,
        table: SheetTable,
        catalogue: Catalogue,
        options: Choices,
        mapping: SheetMapping | None,
        *,
        has_siblings: bool,
    ) -> None:
        self.table, self.catalogue, self.options, self.mapping = table, catalogue, options, mapping
        self._has_siblings = has_siblings
        self.profiles_of = cache(profile_columns)

    @cached_property
    def own_name(self) -> str | None:
        """The shop's table that the sheet or its file is named after."""
        return next((name for name in map(plain_name, self.table.sheet.names) if name in TABLES), None)

    @cached_property
    def hinted(self) -> set[str]:
        """The names of the forms that the sheet's name hints at, or else that of a file with just this sheet."""
        names = self.table.sheet.names
        for name in names[:1] if self._has_siblings else names:
            said = f" {' '.join(word.removesuffix('s') for word in words(name))} "
            found = {
                form.name
                for form in self.catalogue.forms
                if any(f" {hint} " in said for hint in form.sheet_names.split(", ") if hint)
            }
            if found:
                return found
        return set()

    def sampled_names(self) -> set[str]:
        """Gives the folded names near the top of the table, in whichever column."""
        profiles = self.profiles_of(self.table.headers[0]).values()
        return {folded(name) for own in profiles if own.may_be_names and own.length > 2 for name in own.counts}

    def said_to_hold(self, asker: Asker) -> str | None:
        """Gives the name of the form that an answer or a mapping says the table has."""
        answer = asker.answer(HOLDS)
        topics = {column_topic(role) for form in self.catalogue.forms for role in form.roles}
        if answer == LEAVE_OUT or any(asker.answer(topic) == LEAVE_OUT for topic in topics):
            return NOT_READ
        for form in self.catalogue.forms:
            if answer and folded(answer) in (folded(form.help), form.name):
                return form.name
        asker.taken.pop(HOLDS, None)
        if self.mapping and self.mapping.answers.get(HOLDS) != "":
            return self.mapping.table
        return None

    def left_out(self, asker: Asker) -> set[str]:
        """Gives the folded headings of the columns that the user leaves out. Semicolons part them."""
        said = f"{self.options.without_columns or ''};{asker.answer(_WITHOUT_COLUMNS) or ''}"
        return {folded(heading) for heading in said.split(";")} - {""}

    def candidates(self, asker: Asker, known: Mapping[NameKind, frozenset[str]], told: str | None) -> list[Candidate]:
        """Gives the forms that the table may have, the likeliest first. `told` names a form or a table."""
        forms: Sequence[Signature] = self.catalogue.forms
        if told is None and is_own_table(self.table.sheet):
            forms = [self.catalogue.named(self.table.sheet.names[0])]
        elif told is not None:
            is_exact = told != self.options.table
            forms = [form for form in forms if form.name == told or (form.table == told and not is_exact)]
        wanted = self.catalogue.named(told).table if told else self.own_name
        found = [self._best_header(form, asker, known, wanted) for form in forms]

        def order(candidate: Candidate) -> tuple[float, ...]:
            form, fit = candidate.form, candidate.fit
            # Half a sheet's columns can fit a list of parts or machines by chance, so its name does not decide.
            is_settled = form.table == wanted and candidate.is_complete and (len(form.needs) > 1 or bool(fit.across))
            chosen = sum(evidence == Evidence.USER for evidence in fit.evidence.values())
            own_headings = sum(plain_name(heading) == role for role, heading in fit.columns.items())
            return (
                form.name == told and candidate.is_complete,
                is_settled and not candidate.is_guess,
                chosen if candidate.is_complete else 0,
                candidate.score + (form.table == wanted),
                own_headings,
            )

        return sorted(found, key=order, reverse=True)

    def _best_header(
        self, form: Signature, asker: Asker, known: Mapping[NameKind, frozenset[str]], wanted: str | None
    ) -> Candidate:
        is_named = (wanted is not None and form.table == wanted) or form.name in self.hinted
        found = [self._lay_over(form, header, asker, known, is_named) for header in self.table.headers]

        def order(candidate: Candidate) -> tuple[float, ...]:
            fit = candidate.fit
            by_heading = sum(not fit.is_guessed(role) for role in fit.columns)
            return candidate.is_complete and not candidate.is_guess, by_heading, fit.header.depth < 2, len(fit.across)

        return max(found, key=order)

    def _lay_over(
        self, form: Signature, header: Header, asker: Asker, known: Mapping[NameKind, frozenset[str]], is_named: bool
    ) -> Candidate:
        left_out = self.left_out(asker)
        profiles = {
            heading: own for heading, own in self.profiles_of(header).items() if folded(heading) not in left_out
        }
        chosen = self._chosen_columns(form, profiles, asker)
        mapping = self.mapping
        is_settled = mapping is not None and mapping.table == form.name and all(mapping.answers.values())
        unread = set(mapping.headings) if mapping and is_settled else set()
        fit = Fit(header, profiles, known, self.catalogue.is_known, is_named, fixed=set(chosen), unread=unread)
        fit.columns = {role: heading for role, heading in chosen.items() if heading}
        fit.evidence = dict.fromkeys(fit.columns, Evidence.USER)
        for role in mapping.answers.get(BY_VALUES, "").split() if mapping else ():
            if mapping and role in fit and fit.columns[role] == mapping.columns.get(role):
                fit.evidence[role] = Evidence.VALUES
        match_headings(fit, form.roles)
        form.weigh(fit)
        fit.columns = {role: fit.columns[role] for role in form.roles if role in fit.columns}
        score = 0.0 if _is_among_its_values(fit) else form.score(fit)
        return Candidate(form, fit, score)

    def _chosen_columns(self, form: Signature, profiles: Mapping[str, Profile], asker: Asker) -> dict[str, str]:
        """An answer outranks a flag, and a flag the mapping. The empty heading says that no column has the role."""
        spelled = {folded(heading): heading for heading in profiles} | {"": "", NO_COLUMN: ""}
        answered = {role: asker.answer(column_topic(role)) for role in form.roles}
        chosen: dict[str, str] = {}
        for said in (self.mapping.columns if self.mapping else {}, self.options.columns(), answered):
            own = {
                role: spelled[folded(name)]
                for role, name in said.items()
                if role in form.roles and name is not None and folded(name) in spelled
            }
            chosen = {role: heading for role, heading in chosen.items() if not heading or heading not in own.values()}
            chosen |= own
        return chosen


def _is_among_its_values(fit: Fit) -> bool:
    """A heading that most rows below it repeat, as `Item` in a column of types, shows a row of data."""
    return "part" in fit and 2 * fit["part"].counts[fit.heading("part")] > max(2, len(fit["part"].values))
