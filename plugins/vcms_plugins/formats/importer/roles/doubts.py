"""The questions about what a table holds, and about the roles of its columns."""

from collections.abc import Sequence

from vcms_api import listing
from vcms_plugins.formats.importer.asking import HOLDS, LEAVE_OUT, NO_COLUMN, Asker, NumberedRow, column_topic, samples
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.roles.recognising import Candidate
from vcms_plugins.formats.importer.roles.signature import Signature
from vcms_plugins.formats.sheets.numbers import rough_figure

_COLUMNS_SHOWN = 4
_ASKED_AS = {
    "part": "names the part that is made",
    "job": "names the job or work order",
    "order": "names the job or work order",
    "machine": "names the machine or work centre",
    "worker": "names the worker",
    "name": "has the names down the side",
    "time": "gives the run time, or the pieces an hour",
    "setup": "gives the setup time",
    "per": "gives the number of pieces that a run time is for",
    "quantity": "gives the number of pieces to make",
    "date": "gives the date that counts",
    "path": "lists the machines in their order",
    "duration": "gives the time that was booked",
}


def _top_rows(fit: Fit) -> Sequence[NumberedRow]:
    return fit.header.sheet.rows[fit.header.first_row : fit.header.first_row + 10]


def _could_be(candidate: Candidate) -> bool:
    """Questions can find any role's column, but not the columns of a grid."""
    form = candidate.form
    is_possible = bool(candidate.fit.across) or not form.across
    return bool(form.table) and is_possible and (candidate.score > 0 or not form.completes_others)


def ask_what_it_holds(candidates: Sequence[Candidate], asker: Asker, reason: str = "") -> None:
    """Asks which form a table has, with the candidates in their order."""
    fit = candidates[0].fit
    headings = listing((f'"{heading}"' for heading in fit.profiles), 8)
    choices = [candidate.form.help for candidate in candidates if _could_be(candidate)]
    text = f"{reason}What does this sheet hold? Its columns are {headings}."
    place = min(len(choices), 3)
    choices.insert(place, LEAVE_OUT)
    asker.ask(HOLDS, text, choices, rows=_top_rows(fit), flag=f"table={candidates[0].form.name}, or another kind")


def ask_for_column(form: Signature, fit: Fit, asker: Asker, role: str, likely: Sequence[str], reason: str = "") -> None:
    """Asks which column has a role. Any column may be chosen, and the likely ones come first."""
    is_needed = any(
        group == (role,) or (role == group[0] and len(fit.columns.keys() & group) < 2) for group in form.needs
    )
    others = [profile for profile in fit.profiles.values() if profile.values and profile.heading not in fit.across]
    if form.roles[role].kind in ("time", "figure"):
        others = [profile for profile in others if profile.is_numeric or profile.is_duration]
    if not is_needed:
        others = [own for own in others if own.heading not in fit.columns.values()]
    others.sort(key=lambda profile: (profile.heading in fit.columns.values(), not profile.may_be_names))
    choices = [*likely, *([] if is_needed else [NO_COLUMN]), *(profile.heading for profile in others), LEAVE_OUT]
    choices = list(dict.fromkeys(choices))
    about = [heading for heading in (likely or choices) if heading in fit.profiles][:_COLUMNS_SHOWN]
    shown = "; ".join(f'"{heading}" has {samples(fit.profiles[heading].values)}' for heading in about)
    text = f"{reason}Which column {_ASKED_AS.get(role, f'holds: {form.roles[role].help or role}')}? {shown}."
    asker.ask(column_topic(role), text, choices, about=about, rows=_top_rows(fit), flag=f"{role}_column=HEADING")


def settle_columns(form: Signature, fit: Fit, asker: Asker) -> None:
    """Asks about each role that is missing or in doubt. A missing one gets the first choice for now."""
    for role, heading in fit.columns.items():
        twin = fit.profiles.get(f"{heading} (2)")
        is_chosen = fit.evidence[role] == Evidence.USER
        if twin and twin in fit.free and not is_chosen and not _agree(fit[role], twin):
            fit.doubts[role] = [heading, twin.heading]
    for role, likely in fit.doubts.items():
        ask_for_column(form, fit, asker, role, likely)
    for role in form.missing(fit):
        if role in form.missing(fit):
            likely = [profile.heading for profile in fit.unexplained if _may_have(form, role, profile)]
            ask_for_column(form, fit, asker, role, likely)
            question = asker.questions.get(column_topic(role))
            if question and question.choices[0] in fit.free_headings:
                fit.columns[role], fit.evidence[role] = question.choices[0], Evidence.VALUES


def _may_have(form: Signature, role: str, profile: Profile) -> bool:
    kind = form.roles[role].kind
    if kind == "name":
        return profile.may_be_names
    return profile.is_dated or profile.is_clock if kind == "moment" else profile.is_numeric or profile.is_duration


def _agree(one: Profile, other: Profile) -> bool:
    """`1200` and `1,200.00` agree, and so does anything with an empty cell."""
    return all(
        not b or a == b or (rough_figure(a) is not None and rough_figure(a) == rough_figure(b))
        for a, b in zip(one.cells, other.cells, strict=True)
    )
