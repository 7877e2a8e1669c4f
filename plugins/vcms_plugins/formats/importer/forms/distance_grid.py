"""A grid of the distances between machines or locations."""

from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows import marks
from vcms_plugins.formats.importer.rows.figures import respell
from vcms_plugins.formats.importer.rows.findings import Findings, entries
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import is_number


class DistanceGrid(Form):
    """The same names along both edges. Between parts, such a grid holds changeover times, and no distances."""

    name, table = "distances-grid", "distances"
    help = "A grid of distances"
    roles = {"name": Role("the names down the side")}  # noqa: RUF012
    needs = (("name",),)
    sheet_names = "distance, entfernungen"
    across = "a place of the grid"

    def weigh(self, fit: Fit) -> None:
        if "name" not in fit.fixed:
            fit.take("name")
        marks.find_grid(fit, is_number)

    def score(self, fit: Fit) -> float:
        if not fit.across:
            return 0
        are_others = bool(fit.known["machine"]) and fit["name"].share_among(fit.known["machine"]) == 0
        return super().score(fit) if fit.is_named or (marks.is_square(fit) and not are_others) else 0

    def read(self, records: Records) -> Findings:
        rows = [
            Row(row.number, row.cells, {"from": row["name"], "to": heading, "distance": text}.items())
            for row, heading, text in marks.read_marks(records)
        ]
        respell(records, ["distance"], rows)
        return Findings(records, tables={"distances": entries(rows)})
