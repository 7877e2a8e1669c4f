"""Today's cells, with a column for machines and one for workers."""

from vcms_plugins.formats.importer.forms.skills_list import split_machine_lists
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.rows.figures import respell
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.people import name_people
from vcms_plugins.formats.importer.rows.records import Records


class CellMembers(Form):
    """A row for each cell and member, or for each cell with a list of its machines."""

    name, table = "cells-members", "cells"
    help = "Today's cells, with a column of machines or workers"
    roles = {  # noqa: RUF012
        "cell": vocabulary.CELL,
        "machine": vocabulary.MACHINES,
        "worker": vocabulary.WORKER,
        "count": Role("units"),
    }
    needs = (("cell",), ("machine", "worker"))
    sheet_names = "cell, zellen"

    def read(self, records: Records) -> Findings:
        name_people(records)
        records.fill_down("cell")
        respell(records, ["count"])
        split_machine_lists(records)
        members = [
            Entry(row.number, {"cell": row["cell"], "kind": kind, "name": row[kind], "count": row["count"]})
            for row in records.rows
            for kind in ("machine", "worker")
            if row[kind]
        ]
        return Findings(records, tables={"cells": members})
