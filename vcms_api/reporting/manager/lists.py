"""The page's three lists. Each stays short whatever the size of the shop, since the report's tables have the rest."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from vcms_api.data.descriptions import named
from vcms_api.data.errors import listing
from vcms_api.data.sections import AnalysisResult
from vcms_api.reporting.advice.machines import covers
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.summary.cells import Change
from vcms_api.reporting.summary.summary import guessed_hours
from vcms_api.reporting.units import unit_numbers

_MOST_NAMES = 4
_MOST_TRAINEES = 4
_MOST_DETAILS, _LONGEST_DETAIL = 2, 130
"""After the simulation's main assumption, the page has room for so many others, of so many letters each."""
_NAME_OF_A_SETTING = re.compile(r" \([a-z]+(_[a-z]+)+\)")
_OPENING = "Assumed, until you set your own: "


def counted(number: float, one: str, several: str) -> str:
    """Writes a count with its noun, such as "1 person" or "3 people"."""
    return f"{number:,.0f} {one if number == 1 else several}"


def what_changes(findings: Findings) -> Iterator[str]:
    """Yields what has to be done to get from today's shop to the plan."""
    summary, first = findings.summary, findings.shop.period_names[0]
    titles = [findings.titles[cell.name] for cell in summary.cells if cell.period == first]
    at_first = [change for change in summary.changes if change.period == first]
    if titles and (at_first or not findings.shop.cells):
        yield f"Run the shop as {counted(len(titles), 'cell', 'cells')}: {listing(titles, _MOST_NAMES)}."
    elif titles:
        yield "At the start, every machine and person stays in today's cell."
    yield from _who_changes(findings, at_first, "machine", ("machine changes", "machines change"))
    yield from _who_changes(findings, at_first, "worker", ("person changes", "people change"))
    later = sum(change.count for change in summary.changes if change.period != first)
    if later:
        yield f"Later periods bring {counted(later, 'further change', 'further changes')} of cell."
    if not any(cell.locations for cell in summary.cells):
        yield "No machine is moved: a cell is a matter of who does which work."
    overtime = round(summary.figures.labour_overtime or summary.figures.machine_overtime)
    if overtime:
        yield f"The plan needs {counted(overtime, 'hour', 'hours')} of overtime."


def _who_changes(findings: Findings, changes: Sequence[Change], kind: str, words: tuple[str, str]) -> Iterator[str]:
    of_kind = [change for change in changes if change.kind == kind]
    if not of_kind:
        return
    subject = counted(sum(change.count for change in of_kind), *words)
    if len(of_kind) <= _MOST_NAMES:
        moves = [
            f"{own.name} {unit_numbers(findings.shop, kind, own.name, own.numbers)}".strip() + f" to {own.joins_title}"
            for own in of_kind
        ]
    else:
        joining: Counter[str] = Counter()
        for change in of_kind:
            joining[change.joins_title] += change.count
        moves = [f"{count:,} to {title}" for title, count in joining.most_common(_MOST_NAMES)]
        if len(joining) > _MOST_NAMES:
            moves.append("the rest to other cells")
    yield f"{subject} cell: {', '.join(moves)}."


def whom_to_train(findings: Findings) -> Iterator[str]:
    """Yields the training that the plan counts on, and then the machines that would still hang on one person."""
    shop = findings.shop
    if not shop.skills:
        yield "The data hold no skills, so it is not known who needs training."
        return
    lessons: dict[str, list[str]] = defaultdict(list)
    for row in findings.plan.training:
        lessons[row.worker].append(f"{named(shop, 'machine', row.machine)} by period {row.period}")
    for worker in list(lessons)[:_MOST_TRAINEES]:
        yield f"Train {worker} on {listing(lessons[worker], 2)}."
    if len(lessons) > _MOST_TRAINEES:
        yield f"The report's table names {counted(len(lessons) - _MOST_TRAINEES, 'more person', 'more people')}."
    if not lessons:
        yield "The plan needs no training."
    gaps = list(covers(shop, findings.problem, findings.plan))
    if gaps:
        advice = [f"{gap.trainee} on {gap.machine}" for gap in gaps if gap.trainee]
        cover = f" For cover, train {listing(advice, 3)}." if advice else ""
        yield f"{counted(len(gaps), 'machine hangs', 'machines hang')} on one person at most.{cover}"


def what_was_assumed(findings: Findings, verdict: AnalysisResult | None) -> list[str]:
    """Gives the assumptions that bear most on the advice, without the names of settings."""
    sentences = list(guessed_hours(findings.shop))
    if not findings.shop.cells and findings.plan.work:
        sentences.append("The data hold no cells, so today each work centre counts as a department of its own.")
    if findings.pricing.note:
        sentences.append(findings.pricing.note)
    unsaid = 0
    if verdict:
        found = verdict.section.figures.get("assumed", ())
        assumed = [_NAME_OF_A_SETTING.sub("", sentence).removeprefix(_OPENING) for sentence in found]
        brief = [sentence for sentence in assumed[1:] if len(sentence) <= _LONGEST_DETAIL and "_" not in sentence]
        brief = brief[:_MOST_DETAILS]
        unsaid = len(assumed[1:]) - len(brief)
        sentences = [*assumed[:1], *sentences, *(f"In the simulation: {sentence}" for sentence in brief)]
    if unsaid:
        sentences.append(f"The simulation's section lists {counted(unsaid, 'further detail', 'further details')}.")
    return [sentence[0].upper() + sentence[1:] for sentence in sentences] or ["No price in these figures is assumed."]
