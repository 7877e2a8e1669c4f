"""Settles the form of every table of an import. The names in one sheet are evidence for the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from vcms_api import TABLES, Shop, suggest
from vcms_plugins.formats.importer.asking import HOLDS, Asker
from vcms_plugins.formats.importer.profiles.known_names import KnownNames, NameKind
from vcms_plugins.formats.importer.roles.doubts import ask_what_it_holds, settle_columns
from vcms_plugins.formats.importer.roles.recognising import NOT_READ, Candidate, Recogniser

_DEFINED: tuple[NameKind, ...] = ("part", "machine", "job", "step")


@dataclass
class Verdict:
    """What one table is taken for."""

    recogniser: Recogniser
    asker: Asker
    beside: frozenset[str] = frozenset()
    """The shop's own tables that stand in the same folder or workbook."""
    candidates: list[Candidate] = field(default_factory=list)
    chosen: Candidate | None = None
    """None for a table that is not read."""
    is_told: bool = False
    """Whether the user has said what it holds."""
    remark: str | None = None
    """Why it is not read, where the user should check that."""

    @property
    def table(self) -> str | None:
        """The shop's table that it fills in the first place."""
        return self.chosen.form.table if self.chosen else None

    @property
    def fills(self) -> str | None:
        """The same, but None for a table that only completes another."""
        return None if self.chosen and self.chosen.form.completes_others else self.table

    def set_aside(self, remark: str | None) -> None:
        """Leaves the table unread."""
        self.chosen, self.remark = None, remark


def choose_forms(verdicts: Sequence[Verdict], shop: Shop | None) -> None:
    """Fills in each verdict, and asks what the files do not settle."""
    known = KnownNames(shop)
    for verdict in verdicts if len(verdicts) > 1 else ():
        known.add(verdict.asker.source, {"any": verdict.recogniser.sampled_names()})
    for _ in range(2 if len(verdicts) > 1 else 1):
        for verdict in verdicts:
            _choose(verdict, known, is_alone=len(verdicts) == 1)
            names = verdict.chosen.form.names(verdict.chosen.fit) if verdict.chosen else {}
            known.add(verdict.asker.source, dict.fromkeys(_DEFINED, ()) | dict(names))
    _drop_needless_guesses(verdicts)
    if shop is None and not any(verdict.fills == "routings" for verdict in verdicts):
        _ask_for_routings(verdicts)
    for verdict in verdicts:
        _ask_if_unclear(verdict, is_alone=not any(other.table for other in verdicts if other is not verdict))
        if verdict.asker.questions:
            verdict.set_aside(None)  # all else depends on what it holds
        elif verdict.chosen and verdict.table:
            settle_columns(verdict.chosen.form, verdict.chosen.fit, verdict.asker)


def choose_again(verdict: Verdict) -> None:
    """Fills in a verdict anew after other answers, with the same names of the other sheets as before."""
    known = KnownNames()
    if verdict.candidates:
        known.add("", verdict.candidates[0].fit.known)
    _choose(verdict, known, is_alone=False)
    if verdict.chosen and verdict.table:
        settle_columns(verdict.chosen.form, verdict.chosen.fit, verdict.asker)


def _choose(verdict: Verdict, known: KnownNames, *, is_alone: bool) -> None:
    recogniser, asker = verdict.recogniser, verdict.asker
    options, sheet = recogniser.options, recogniser.table.sheet
    names = known.seen_from(asker.source)
    told = options.table or recogniser.said_to_hold(asker)
    verdict.is_told = told is not None
    if told == NOT_READ:
        verdict.set_aside(None)
        return
    if len(sheet.rows) == 1 and not (told or recogniser.own_name or is_alone):
        verdict.is_told = True
        verdict.set_aside("has no rows below its headings, and was not read.")
        return
    if sheet.is_hidden and not (told or options.sheet or recogniser.own_name):
        verdict.is_told = True
        verdict.set_aside("is hidden, and was not read.")
        return
    verdict.candidates = recogniser.candidates(asker, names, told)
    if options.table and not is_alone:
        _prefer_a_clearly_better(verdict, recogniser.candidates(asker, names, None))
    best = verdict.candidates[0]
    verdict.chosen, verdict.remark = best, None
    if told or (best.is_complete and best.form.table == recogniser.own_name):
        return
    if not best.is_complete and not _lacks_one_heading(best):
        complete = [candidate for candidate in verdict.candidates if candidate.is_complete]
        verdict.chosen = complete[0] if complete else None
    if verdict.chosen and verdict.chosen.fit.doubts and verdict.chosen.is_guess and "routings" in verdict.beside:
        verdict.chosen = None  # a stray file in a shop's own folder must not hold up every command
    own = [candidate for candidate in verdict.candidates if candidate.form.name == recogniser.own_name]
    own = [candidate for candidate in own if candidate.is_complete or not candidate.form.has_a_common_name]
    if own and (verdict.chosen is None or verdict.chosen.score <= own[0].score):
        verdict.chosen = own[0]
    elif verdict.chosen is None:
        near = suggest(sheet.names[0], TABLES) if verdict.beside else ""
        advice = f"If it belongs to the shop, say what it holds with --answer {asker.id_of(HOLDS)}=KIND."
        verdict.set_aside(f"holds no known table and was not read. {near if near.startswith('Did') else advice}")
    elif verdict.table in verdict.beside and not recogniser.mapping and not recogniser.own_name:
        verdict.set_aside(f"stands beside {verdict.table} itself, and was not read.")


def _lacks_one_heading(candidate: Candidate) -> bool:
    """A sheet that is plainly of a form stays so when one heading is unknown, and is asked about."""
    fit = candidate.fit
    by_heading = _known_headings(candidate)
    is_plain = by_heading >= 3 or (by_heading == 2 and fit.is_named)
    return len(candidate.form.missing(fit)) == 1 and is_plain and candidate.score > 0 and bool(fit.unexplained)


def _prefer_a_clearly_better(verdict: Verdict, own: list[Candidate]) -> None:
    """Among several sheets, the option `table` is not meant for one that is clearly something else."""
    told, best = verdict.candidates[0], own[0]
    explains = [len(each.fit.columns) + len(each.fit.across) for each in (told, best)]
    is_better = not told.is_complete or told.is_guess or explains[1] > explains[0]
    if best.is_complete and not best.is_guess and best.form.table != told.form.table and is_better:
        verdict.candidates = own


def _drop_needless_guesses(verdicts: Sequence[Verdict]) -> None:
    """A table that only its values speak for is not read, if another sheet plainly holds the same."""

    def is_plain(verdict: Verdict) -> bool:
        chosen = verdict.chosen
        return chosen is not None and (verdict.is_told or (chosen.is_complete and not chosen.is_guess))

    plain = {verdict.fills: verdict.asker.source for verdict in verdicts if is_plain(verdict)}
    for verdict in verdicts:
        if verdict.chosen and verdict.table == "routings" and "quantity" in verdict.chosen.fit and is_plain(verdict):
            plain.setdefault("demand", verdict.asker.source)
    for verdict in verdicts:
        if verdict.table and verdict.table in plain and not is_plain(verdict) and not verdict.recogniser.own_name:
            remark = f"was not read. It may hold {verdict.table}, but {plain[verdict.table]} does so more plainly."
            others = [own for own in verdict.candidates if own.is_complete and own.form.table != verdict.table]
            others = [own for own in others if not (own.is_guess and own.form.table in plain)]
            if others:
                verdict.chosen = others[0]
            else:
                verdict.set_aside(remark)


def _ask_for_routings(verdicts: Sequence[Verdict]) -> None:
    """No shop is without routings, so the sheet that is the likeliest to hold them is asked about."""
    offers = [verdict for verdict in verdicts if _may_hold_routings(verdict)]
    if not offers:
        return
    verdict = max(offers, key=lambda own: (_as_routings(own)[0].score, len(own.recogniser.table.sheet.rows)))
    routings = _as_routings(verdict)
    lists = [own for own in routings if not own.form.across and not own.is_guess]
    plain = [own for own in lists if (_known_headings(own) >= 2 and own.score > 0) or "machine" in own.fit]
    if plain and verdict.chosen is None and (plain[0].score > 0 or routings[0].score <= 0):
        best = plain[0] if plain[0].score > 0 else min(plain, key=lambda own: len(own.form.missing(own.fit)))
        verdict.chosen, verdict.remark = best, None
        return
    own = [verdict.chosen] if verdict.chosen else []
    likely = [
        candidate
        for candidate in routings
        if candidate.score > 0 or candidate.fit.across or candidate.form.name == "routings"
    ]
    others = [candidate for candidate in verdict.candidates if not any(candidate is each for each in (*likely, *own))]
    ask_what_it_holds([*likely, *own, *others], verdict.asker, "No sheet was found to hold routings. ")
    verdict.set_aside(None)


def _as_routings(verdict: Verdict) -> list[Candidate]:
    return [own for own in verdict.candidates if own.form.table == "routings" and not own.form.completes_others]


def _may_hold_routings(verdict: Verdict) -> bool:
    """A sheet of orders or parts may, if it has names that nothing explains."""
    chosen = verdict.chosen
    if verdict.is_told or not _as_routings(verdict) or len(verdict.candidates[0].fit.profiles) < 2:
        return False
    if chosen is None or chosen.is_guess:
        return True
    has_names = any(own.may_be_names for own in chosen.fit.unexplained)
    has_steps = any(role in _as_routings(verdict)[0].fit for role in ("operation", "time", "total_time", "duration"))
    return (has_names or has_steps) and "part" in chosen.form.roles and not chosen.fit.is_named


def _known_headings(candidate: Candidate) -> int:
    return sum(not candidate.fit.is_guessed(role) for role in candidate.fit.columns)


def _ask_if_unclear(verdict: Verdict, *, is_alone: bool) -> None:
    if verdict.is_told or not verdict.candidates or verdict.asker.questions:
        return
    chosen = verdict.chosen
    if chosen is None:
        if is_alone and len(verdict.recogniser.table.sheet.rows) > 1 and verdict.candidates[0].fit.known["part"]:
            ask_what_it_holds(verdict.candidates, verdict.asker)
        return
    rivals = [
        candidate
        for candidate in verdict.candidates
        if candidate.is_complete and candidate.score == chosen.score and candidate.form.table != chosen.form.table
    ]
    is_tied = bool(rivals) and not chosen.fit.is_named and not chosen.fit.has_own_headings
    if chosen.form.table and is_tied:
        others = [candidate for candidate in verdict.candidates if candidate is not chosen]
        ask_what_it_holds([chosen, *others], verdict.asker)
