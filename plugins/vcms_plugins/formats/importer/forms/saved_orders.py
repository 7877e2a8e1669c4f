"""The shop's own table of orders."""

from vcms_plugins.formats.importer.forms.own_tables import OwnTable
from vcms_plugins.formats.importer.roles.fit import Fit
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
