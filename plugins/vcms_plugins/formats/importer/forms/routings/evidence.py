"""What the values of a table say of its roles as a routing, where the headings say too little or mislead."""

import re
from collections.abc import Sequence

from vcms_plugins.formats.importer.asking import NO_COLUMN
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import describes, is_one_of, likeliest, rank
from vcms_plugins.formats.importer.language.units import RATES, measure_in, measure_of_code
from vcms_plugins.formats.importer.language.words import PER, phrase, word_set, words
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.profiles.relations import (
    are_equivalent,
    determines,
    groups,
    is_grouped,
    numbers_steps,
)
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.roles.matching import SECOND_BEST, known_columns, similar_columns

_DEPARTMENT = "kostenstelle, kst, cost center, cost centre, department, dept, abteilung"
_KIND_OF_WORK = f"{vocabulary.OPERATION.names}, task"
_FEWEST_STEPS = 1.3
"""With fewer rows than this for each part or job, a sheet is a list of them, and has no routings."""
_A_TIME = word_set("time zeit dauer duration tiempo tempo temps tps czas sure tijd tid cadence")
_A_BASE = (
    r"(bom|batch|lot|recipe|formula|output|routing|std|standard|ref\w*|yield|los|rezept|chargen?|stucklisten?) ?"
    r"(qty|quantity|menge|yield|size)?|(cantidad|quantidade|quantite) (lote?|bom|lista|receta)"
)
_NO_MEASURE = word_set("id no nr num code seq op pos grupo group gruppe flag key")
_MOST_COLUMNS = 25
"""Of a very wide table, only so many columns with unknown headings are searched for a pair of key and step."""


def weigh(fit: Fit) -> None:
    """Takes back the roles that the values speak against, and gives those that they show."""
    _part_is_what_is_made(fit)
    _job_has_one_part(fit)
    _number_beside_text(fit)
    _find_key_and_steps(fit)
    key = fit.first("job", "part")
    if key is None:
        return
    _find_machine(fit, key)
    if "machine" not in fit and "step_name" not in fit:
        return
    _find_codes(fit)
    _find_part_of_job(fit)
    _find_quantity_and_date(fit, key)
    _find_times(fit, key)
    _doubt_base_quantity(fit, key)


def _part_is_what_is_made(fit: Fit) -> None:
    """`Material` is what a job consumes if a job has several. It may be, if several parts have the same."""
    if "part" not in fit or "part" in fit.fixed or not is_one_of(fit.heading("part"), vocabulary.CONSUMED):
        return
    material, job = fit["part"], fit.first("job")
    rivals = [*known_columns(fit, vocabulary.PART), *similar_columns(fit, vocabulary.PART)]
    rivals = [own for own in rivals if own.may_be_names and not re.search("material|component", phrase(own.heading))]
    if job:
        rivals = [own for own in rivals if determines(job, own)]
        is_unordered = phrase(material.heading) == "material" and "quantity" not in fit
        is_unordered = is_unordered and not similar_columns(fit, vocabulary.QUANTITY)
        is_outranked = any(
            own.is_wording and rank(own.heading, vocabulary.PART) and not determines(material, own) for own in rivals
        )
        if is_unordered or is_outranked or not determines(job, material):
            fit.take("part")
            if rivals:
                fit.give("part", rivals[0].heading)
            return
    names = [own for own in fit.free if own.is_wording and own.filled > 0.9]
    if job and not any(are_equivalent(own, material) for own in names):  # a number has its description beside it
        described = [own for own in names if is_one_of(own.heading, vocabulary.DESCRIPTION)]
        rivals += [own for own in (*described, *_constant_names(fit, job)) if own.is_wording and determines(job, own)]
    finer = [own for own in rivals if determines(own, material) and not determines(material, own)]
    if finer and (job or is_grouped(finer[0])):
        fit.guess("part", [finer[0], material])


def _number_beside_text(fit: Fit) -> None:
    """Where one heading for the operation stands over its text and another over its number, the number orders it."""
    if "operation" in fit and fit["operation"].is_wording and fit.is_open("sequence"):
        for own in known_columns(fit, vocabulary.OPERATION):
            if own.is_whole and own.filled > 0.9 and not own.is_unique:
                fit.give("sequence", own.heading)
                return


def _job_has_one_part(fit: Fit) -> None:
    """Of several columns that may be the job, that one is which settles the part."""
    if "job" in fit and "part" in fit and not determines(fit["job"], fit["part"]):
        others = [*known_columns(fit, vocabulary.JOB), *similar_columns(fit, vocabulary.JOB)]
        for own in others:
            if own.filled > 0.9 and determines(own, fit["part"]):
                fit.give("job", own.heading, Evidence.SIMILAR_HEADING)
                return


def _find_key_and_steps(fit: Fit) -> None:
    """A step's number rises within its part or job, and starts again with the next."""
    unknown = fit.unexplained[:_MOST_COLUMNS]
    names = [own for own in unknown if own.may_be_names]
    key = fit.first("job", "part")
    numbered = next((fit[role] for role in ("sequence", "operation") if role in fit and fit[role].is_whole), None)
    if key is None:
        numbers = [numbered] if numbered else unknown
        keys = [own for own in names if any(own is not n and numbers_steps(n, own) for n in numbers)]
        is_sure = bool(keys)
        if not keys and ("machine" in fit or not fit.columns):
            keys = _keys_without_numbers(fit, names)
        key = _choose_key(fit, keys, is_sure=is_sure)
    elif numbered and "job" not in fit and "route" not in fit and _starts_again(numbered, key):
        jobs = [own for own in names if determines(own, key) and numbers_steps(numbered, own)]
        fit.guess("job", jobs[:1], is_sure=True)
    if key and numbered and len(key.counts) == 1 and numbered.figures != sorted(numbered.figures):
        _find_count_of_one_routing(fit)
    if key and not numbered and fit.is_open("sequence") and not _has_numbered_names(fit):
        numbers = [own for own in fit.unexplained[:_MOST_COLUMNS] if numbers_steps(own, key)]
        fit.guess("sequence", [own for own in numbers if not measure_in(own.heading).unit], is_sure=True)


def _find_count_of_one_routing(fit: Fit) -> None:
    """In the sheet of one part, operations that do not rise are codes, and a column that counts up orders them."""
    for own in fit.free:
        is_counting = own.is_whole and own.figures[:1] == [1] and own.figures == sorted(own.figures)
        if is_counting and len(own.counts) > 2 and fit.is_open("sequence"):
            fit.guess("sequence", [own], is_sure=True)


def _has_numbered_names(fit: Fit) -> bool:
    return "operation" in fit and fit["operation"].share(lambda value: re.search(r"\d$", value)) > 0.5


def _starts_again(numbered: Profile, key: Profile) -> bool:
    own = groups(key, numbered)
    return any(len(set(numbers)) < len(numbers) for numbers in own) and not numbers_steps(numbered, key)


def _keys_without_numbers(fit: Fit, names: Sequence[Profile]) -> list[Profile]:
    """Without numbers of steps, the part is what other sheets know, or whose rows stand together."""
    known = [own for own in names if own.share_among(fit.known["part"]) > 0.5 and own.length > 2]
    grouped = [own for own in names if is_grouped(own)]
    if "machine" in fit and fit["machine"].is_unique and not fit.is_named:
        return known  # in a list of machines, departments stand together too
    if "machine" in fit:
        return known or [own for own in grouped if not determines(own, fit["machine"])]
    return [own for own in grouped if not own.is_numeric or own.is_serial] if len(names) > 1 else []


def _choose_key(fit: Fit, keys: Sequence[Profile], *, is_sure: bool) -> Profile | None:
    """The key has the most values. Of columns that go together, a name beats a figure, and a code a text."""
    if not keys:
        return None
    ordered = sorted(
        keys, key=lambda own: (-len(own.counts), own.is_numeric and not own.is_serial, own.length > 15, own.place)
    )
    ordered = [own for own in ordered if not own.is_numeric or own.is_serial] or ordered
    key = ordered[0]
    has_one_meaning = all(determines(key, other) for other in ordered[1:])
    has_date = any(own.is_dated and determines(key, own) for own in fit.profiles.values())
    numbered = [own for own in ordered if own.is_serial and len(own.counts) == len(key.counts)]
    has_count = any(
        own.is_whole and not own.is_serial and own.typical > 1 and determines(key, own) for own in fit.unexplained
    )
    if numbered and (has_date or has_count) and _constant_names(fit, numbered[0]):
        key, ordered = numbered[0], [numbered[0], *ordered]
    is_a_job = "quantity" in fit or has_date or (has_count and key.is_serial)
    role = "job" if is_a_job and _constant_names(fit, key) else "part"
    fit.guess(role, ordered, is_sure=has_one_meaning and (is_sure or "machine" in fit))
    return fit.first(role)


def _constant_names(fit: Fit, key: Profile) -> list[Profile]:
    """Gives the columns of names that have one value for each value of the key."""
    names = [own for own in fit.unexplained if own is not key and own.may_be_names and len(own.counts) > 1]
    return [own for own in names if (not own.is_numeric or own.is_serial) and determines(key, own)]


def _find_part_of_job(fit: Fit) -> None:
    if "job" not in fit or not fit.is_open("part"):
        return
    described = [own for own in fit.free if describes(own.heading, vocabulary.PART) and determines(fit["job"], own)]
    if described:
        fit.give("part", described[0].heading, Evidence.SIMILAR_HEADING)
        return
    if len(fit["job"].counts) == len(fit["job"].values):
        return
    parts = sorted(_constant_names(fit, fit["job"]), key=lambda own: (-len(own.counts), own.length > 15, own.place))
    if parts:
        are_alike = all(are_equivalent(parts[0], other) for other in parts[1:])
        is_known = parts[0].share_among(fit.known["part"]) > 0.5
        fit.guess("part", parts, is_sure=is_known or (are_alike and len(parts[0].counts) == len(fit["job"].counts)))


def _find_machine(fit: Fit, key: Profile) -> None:
    if not fit.is_open("machine"):
        return
    linked = [own for own in fit.profiles.values() if own.share_among(fit.known["step"]) >= 0.5 and own is not key]
    if linked and fit.is_open("step_name"):
        fit.give("step_name", linked[0].heading)
        return
    described = [own for own in fit.free if describes(own.heading, vocabulary.MACHINE)]
    known = [own for own in fit.free if own.length > 1.5 and own.share_among(fit.known["machine"]) > 0.7]
    has_steps = "operation" in fit or "sequence" in fit
    if described:
        fit.give("machine", described[0].heading, Evidence.SIMILAR_HEADING)
    elif known and not determines(key, known[0]):
        fit.guess("machine", known, is_sure=True)
    elif has_steps or "time" in fit or fit.is_guessed("part"):
        _guess_machine(fit, key)


def _guess_machine(fit: Fit, key: Profile) -> None:
    """A machine changes from step to step, and comes again in other routings."""
    names = [
        own
        for own in fit.unexplained
        if own.may_be_names and own.filled > 0.7 and len(own.counts) > 1 and not measure_in(own.heading).unit
        if not re.search(rf"\b({vocabulary.ELSEWHERE})\b", phrase(own.heading))
    ]
    has_routings = not _is_one_row_each(key)
    varying = [own for own in names if has_routings and not determines(key, own)]
    coded = [own for own in varying if not own.is_numeric or own.is_serial]
    stand_in = _stand_in_for_machines(fit)
    if stand_in and not coded:
        fit.give("machine", stand_in)
        return
    candidates = sorted(
        coded or varying, key=lambda own: (own.is_unique, own.length > 15, -_recurrence(own), own.place)
    )
    if candidates:
        first = candidates[0]
        is_backed = "sequence" in fit or not all(map(fit.is_guessed, fit.columns))
        rivals = [own for own in candidates[1:] if not are_equivalent(first, own) and not _describes(own, first)]
        worded = fit.profiles[stand_in] if stand_in else None
        if worded and _describes(first, worded):
            fit.give("machine", worded.heading)
            return
        if worded and not are_equivalent(first, worded) and not _describes(worded, first):
            rivals.append(worded)
        fit.guess("machine", [first, *rivals], is_sure=not rivals and bool(coded) and is_backed)


def _recurrence(profile: Profile) -> float:
    """A column with two or three values is a kind or a flag sooner than the machine."""
    return min(len(profile.counts), 8) / 8 - len(profile.counts) / max(1, len(profile.values))


def _describes(text: Profile, code: Profile) -> bool:
    """An operation's text settles its machine, and has many more values."""
    return len(text.counts) > 1.5 * len(code.counts) and determines(text, code)


def _stand_in_for_machines(fit: Fit) -> str | None:
    """In a routing without machines, a department or a kind of work such as Saw or Turn stands for them."""
    if "operation" not in fit or not (fit["operation"].is_whole or "time" in fit or "sequence" in fit):
        return None
    department = likeliest(fit.free_headings, _DEPARTMENT)
    worded = (
        heading
        for heading, own in fit.profiles.items()
        if is_one_of(heading, _KIND_OF_WORK) and own.is_wording and own.share(re.compile("[>→,;]").search) < 0.2
    )
    return department or next(worded, None)


def _find_codes(fit: Fit) -> None:
    """A column such as `Min/Pc`, `Pcs/Hr` or `per lot` says what each row's time means, whatever its heading."""
    is_per_worded = "per" in fit and fit["per"].is_wording
    for own in (*fit.free, *([fit["per"]] if is_per_worded else [])):
        values = list(own.counts)
        if not values or len(values) > 12 or not all(value[0].isalpha() and len(words(value)) < 5 for value in values):
            continue
        measures = [measure_of_code(value) for value in values]
        says_per = any(PER.intersection(words(value)) for value in values)
        has_both = any(m and m.is_fixed for m in measures) and any(m and m.pieces for m in measures)
        is_about_setup = bool(re.search("setup|rust|cost|price|wait|move|queue", phrase(own.heading)))
        if all(measures) and (says_per or has_both) and fit.is_open("code") and not is_about_setup:
            fit.give("code", own.heading, Evidence.SIMILAR_HEADING)
        elif fit.is_open("outside") and _tells_inside_from_outside(values):
            fit.give("outside", own.heading, Evidence.SIMILAR_HEADING)


def _tells_inside_from_outside(values: Sequence[str]) -> bool:
    inside = [value for value in values if re.match(r"(?i)in\W?house|inside|intern|eigen", value)]
    outside = [value for value in values if re.match(r"(?i)outs|extern|subcon|fremd", value)]
    return bool(inside and outside) and len(inside) + len(outside) == len(values)


def _find_quantity_and_date(fit: Fit, key: Profile) -> None:
    """A job has one quantity and one due date."""
    if "job" not in fit:
        _doubt_demand(fit, key)
        return
    if "quantity" in fit and not determines(key, fit["quantity"]):
        steady = [own for own in known_columns(fit, vocabulary.STEP_QUANTITY) if determines(key, own)]
        if steady:
            fit.give("quantity", steady[0].heading)
    for own in similar_columns(fit, vocabulary.QUANTITY):
        if fit.is_open("quantity") and own.filled > 0.9 and determines(key, own):
            fit.give("quantity", own.heading, Evidence.SIMILAR_HEADING)
    is_foreign = fit.evidence["job"] < Evidence.KNOWN_HEADING or fit.is_guessed("machine")
    constant = [own for own in fit.unexplained if determines(key, own) and len(own.counts) > 1]
    if fit.is_open("quantity"):
        counts = [own for own in constant if own.is_whole and not own.is_serial and own.typical]
        counts.sort(key=lambda own: -len(own.counts))
        fit.guess("quantity", counts, is_sure=is_foreign and len(counts) == 1)
    if fit.is_open("date") and is_foreign:
        fit.guess("date", [own for own in constant if own.is_dated][-1:], is_sure=True)


def _doubt_demand(fit: Fit, key: Profile) -> None:
    """In a lone sheet whose language is unknown, a large number for each part may be its demand."""
    if fit.is_open("quantity") and not fit.is_known(key.heading) and not fit.known["any"]:
        counts = [own for own in fit.unexplained if own.is_whole and not own.is_serial and own.typical >= 10]
        steady = [own for own in counts if len(own.counts) > 1 and (determines(key, own) or _is_one_row_each(key))]
        fit.guess("quantity", sorted((own for own in steady if not _is_timed(own)), key=lambda own: -own.typical))


def _is_one_row_each(key: Profile) -> bool:
    return len(key.cells) < _FEWEST_STEPS * len(key.counts)


def _find_times(fit: Fit, key: Profile) -> None:
    """Where a heading is unknown, a unit in it shows a time. Of two times, the longer is likelier the setup."""
    figures = [
        own
        for own in fit.unexplained
        if (own.is_duration or (own.is_numeric and own.typical)) and not own.is_serial and not own.is_flag
        if _NO_MEASURE.isdisjoint(words(own.heading)) and own.filled > 0.3
    ]
    timed = sorted(filter(_is_timed, figures), key=_typical_hours)
    has_routings = not _is_one_row_each(key)
    varying = sorted((own for own in figures if not has_routings or not determines(key, own)), key=_typical_hours)
    if fit.is_open("time") and "total_time" not in fit:
        fit.guess("time", timed or varying, is_sure=len(timed) == 1)
        is_likely = timed or (varying and has_routings and (varying[0].has_fractions or fit.is_guessed("machine")))
        if varying and not is_likely:
            fit.take("time")
            if len(varying) == 1 or not fit.is_known(key.heading):
                fit.doubts["time"] = [NO_COLUMN, *(own.heading for own in varying)]
    else:
        _doubt_rival_times(fit)
    if "time" in fit and fit.is_open("setup") and not fit.is_known(fit.heading("time")):
        is_small = has_routings and len(varying) <= 3
        rest = [own for own in timed or (varying if is_small else ()) if own is not fit["time"]]
        rest = [own for own in rest if not re.search("cadence|rate", phrase(own.heading))]
        fit.guess("setup", rest[::-1], is_sure=len(rest) == 1)


def _is_timed(profile: Profile) -> bool:
    return bool(profile.is_duration or measure_in(profile.heading).unit or _A_TIME.intersection(words(profile.heading)))


def _typical_hours(profile: Profile) -> float:
    measure = measure_in(profile.heading)
    if measure.pieces:
        return 0.0
    return profile.typical / {"minutes": 60, "seconds": 3600}.get(measure.unit or "", 1)


def _doubt_rival_times(fit: Fit) -> None:
    """Two columns of run times that disagree, such as `Run Time` and `Cycle Time`, cannot both be right."""
    if "time" in fit and RATES.intersection(words(fit.heading("time"))) and not measure_in(fit.heading("time")).unit:
        # A rate without its unit is a poorer source than a column that is plainly a time.
        timed = [own.heading for own in fit.unexplained if own.typical and _is_timed(own)]
        if timed and "time" not in fit.fixed:
            fit.doubts["time"] = [fit.heading("time"), *timed]
    if "time" not in fit or "time" in fit.fixed or fit.columns.keys() & {"code", "per"}:
        return
    own = fit["time"]
    rivals = [
        other
        for other in known_columns(fit, vocabulary.RUN_TIME)
        if other.typical and other.cells != own.cells and SECOND_BEST.isdisjoint(words(other.heading))
        if re.search("run|cycl|takt|stuck|piece|process|machin", phrase(other.heading))
    ]
    if rivals and not ("job" in fit and measure_in(own.heading).pieces and not measure_in(rivals[0].heading).pieces):
        fit.doubts["time"] = [own.heading, *(other.heading for other in rivals)]


def _doubt_base_quantity(fit: Fit, key: Profile) -> None:
    """A part's quantity beside times that are not said to be for a piece may be what the times are for."""
    if "time" not in fit or "job" in fit or not fit.is_open("per") or measure_in(fit.heading("time")).pieces:
        return
    is_for_a_lot = measure_in(fit.heading("time")).is_fixed
    steady = [own for own in fit.free if own.is_numeric and own.typical > 1 and determines(key, own)]
    bases = [
        own
        for own in steady
        if re.fullmatch(_A_BASE, phrase(own.heading))
        or (is_for_a_lot and (own in fit.unexplained or re.search("yield|size|qty|quantity", phrase(own.heading))))
    ]
    if bases:
        fit.guess("per", bases[:1])
        fit.doubts["per"].append(NO_COLUMN)
