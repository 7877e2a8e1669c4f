"""A file format that asks questions, so that the wizard is tested apart from any importer's judgement.

A file is a CSV of part, machine, two columns of times, and a factor. It asks which of the times counts, and if that is
"Actual", in what unit it is.
"""

import csv

from vcms_api import Column, Fault, Format, Notes, Question, RawTable, Reading, SheetMapping, SheetReport

ROLES = tuple(Column("text", "", name=name) for name in ("part", "machine", "time"))
TABLES = {"routings": "Routings", "none": "Not read"}
HOURS = {"hours": 1, "minutes": 1 / 60}


def read_file(path, sources):
    headings, *rows = map(tuple, csv.reader(path.read_text("utf-8").splitlines()))
    known = next((own for own in sources.mappings if own.source == path.name or own.headings == headings), None)
    answers = dict(known.answers) if known else {}
    for topic in ("holds", "time", "unit"):
        if f"{path.name}:{topic}" in sources.answers:
            answers[topic] = sources.answers[f"{path.name}:{topic}"]

    def ask(topic, text, choices, **more):
        numbered = tuple(enumerate(rows, 2))
        return Question(f"{path.name}:{topic}", text, choices, source=path.name, rows=numbered, **more)

    def notes(table, columns, **more):
        mapping = SheetMapping(path.name, table, columns=columns, headings=headings, answers=answers)
        uses = {"Factor": "multiplies the time"}
        report = SheetReport(
            mapping, rows_read=len(rows), top=tuple(rows), roles=ROLES, tables=TABLES, uses=uses, encoding="utf-8"
        )
        return Notes(sheets=(report,), **more)

    if (known and known.table == "none") or "holds" in answers:
        return Reading(notes=notes("none", {}))
    if "Machine" not in headings:
        return Reading(notes=notes("none", {}), questions=(ask("holds", "What does it hold?", ("nothing to read",)),))
    time = answers.get("time") or (known and known.columns.get("time"))
    columns = {"part": "Part", "machine": "Machine"}
    if not time:
        times = ("Planned", "Actual")
        question = ask("time", "Which <b>time</b> counts?", times, effects=("3 hours", "150 hours"), about=times)
        fault = Fault("has two times.", path.name, question=question.id)
        return Reading(notes=notes("routings", columns), questions=(question,), faults=(fault,))
    columns["time"] = time
    if time == "Actual" and "unit" not in answers:
        question = ask("unit", "What is its unit?", ("minutes", "hours"), about=(time,))
        return Reading(notes=notes("routings", columns), questions=(question,))
    hours = HOURS[answers.get("unit", "hours")]
    steps, faults = [], []
    for number, cells in enumerate(rows, 2):
        value = cells[headings.index(time)]
        if value.isdigit():
            steps.append({"part": cells[0], "operation": "10", "machine": cells[1], "time": int(value) * hours})
        else:
            faults.append(Fault(f'"{value}" is no time.', path.name, number, time))
    told = notes("routings", columns, warnings=("One part has one step.",), assumed=("Times are for a piece.",))
    return Reading((RawTable("routings", path.name, steps),), notes=told, faults=tuple(faults))


ASKING = Format(
    name="asking",
    help="Asks before it reads.",
    endings=(".ask",),
    read=lambda sources: sources.each(lambda path: read_file(path, sources)),
)
