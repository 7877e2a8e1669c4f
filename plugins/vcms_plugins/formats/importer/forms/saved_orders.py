"""The shop's own table of orders."""

from vcms_api import Dates
from vcms_plugins.formats.importer.forms.own_tables import OwnTable
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.figures import figure
from vcms_plugins.formats.importer.rows.findings import Findings, OrderLine
from vcms_plugins.formats.importer.rows.records import Records


class SavedOrders(OwnTable):
    """Orders as VCMS saves them. Any other list of orders is read as order lines."""

    def __init__(self) -> None:
        super().__init__("orders")
        self.sheet_names = ""
        self.options = ("period",)

    def score(self, fit: Fit) -> float:
        return super().score(fit) if fit.is_named else 0

    def skip_totals(self, records: Records) -> None:
        """A saved table has none."""

    def read(self, records: Records) -> Findings:
        """To be summed into another kind of period, they take the way of order lines."""
        findings = super().read(records)
        if not records.options.period:
            return findings
        dates, lines = Dates((), order=records.options.dates), []
        for row in records.rows:
            due = dates.read(row["due"]) if row["due"] else None
            details = {column: row[column] for column in records.columns if row[column] and column != "period"}
            quantity = figure(records, row, "quantity") or 0.0
            day = due.date() if due else None
            lines.append(OrderLine(row, row["part"], quantity, day, row["order"], row["route"], order=details))
        return Findings(records, lines=lines)
