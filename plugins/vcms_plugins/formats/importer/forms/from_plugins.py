"""The forms that plugins add."""

from typing import Any

from vcms_api import InputError, SheetForm
from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.importer.rows.sums import skip_labelled_totals


class PluginForm(Form):
    """Gives a plugin's form all that the stages do: headers, roles, numbers, questions and mappings."""

    def __init__(self, offered: SheetForm) -> None:
        self._offered = offered
        self.name, self.help, self.table = offered.name, offered.help.rstrip("."), offered.table
        self.roles = {
            role.name: Role(
                role.help, ", ".join(offered.headings.get(role.name, ())), "name" if role.type == "text" else "figure"
            )
            for role in offered.roles
        }
        self.needs = tuple((role.name,) for role in offered.roles if role.required)
        self.sheet_names = offered.name.replace("-", " ").removesuffix("s")

    def score(self, fit: Fit) -> float:
        if self._offered.fit is None or self.missing(fit):
            return super().score(fit)
        return super().score(fit) * self._offered.fit({role: fit[role].values for role in fit.columns})

    def read(self, records: Records) -> Findings:
        figures = [role.name for role in self._offered.roles if role.type != "text" and role.name in records.columns]
        skip_labelled_totals(records, [group[0] for group in self.needs])
        respell(records, figures)
        found = []
        for row in records.rows:
            values: dict[str, Any] = {name: row[name] or None for name in self.roles}
            values |= {name: figure(records, row, name, may_be_negative=True) for name in figures}
            empty = [group[0] for group in self.needs if values[group[0]] is None]
            if empty:
                if not row[empty[0]]:
                    records.fault(row, empty[0], "is empty. Fill it in.")
                continue
            try:
                found += [Entry(row.number, dict(own)) for own in self._offered.read(values)]
            except InputError as error:
                records.fault(row, None, str(error))
        return Findings(records, tables={self._offered.table: found})
