"""Exports for which a shop has no table. They are known, so that they are not misread as something else."""

from dataclasses import replace

from vcms_api import SETTINGS, plain_name
from vcms_plugins.formats.importer.forms import components
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, likeliest
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.records import Records


class _SetAside(Form):
    """A form that is recognised and not read. A sheet with a heading for one of the roles in `never` is none of it."""

    table = None
    never: tuple[Role, ...] = ()

    def score(self, fit: Fit) -> float:
        if self.missing(fit) or any(likeliest(fit.free_headings, role) for role in self.never):
            return 0
        return super().score(fit)

    def read(self, records: Records) -> Findings:
        return Findings(records)


class StepMaterials(_SetAside):
    """What each step uses up or makes. It names no assembly, so it is no bill of materials."""

    name, help = "step-materials", "The materials of steps"
    roles = {  # noqa: RUF012
        "operation": Role("the step", "operation"),
        "part": vocabulary.PART,
        "quantity": replace(vocabulary.QUANTITY, like=r".*(qty|quantity|menge|usage).*"),
    }
    needs = (("operation",), ("part",), ("quantity",))
    sheet_names = components.SHEET_NAMES
    never = components.OF_OTHER_SHEETS


class Purchases(_SetAside):
    """What is bought has parts, dates and quantities too, and is no demand."""

    name, help = "purchases", "Purchases"
    roles = {  # noqa: RUF012
        "vendor": vocabulary.VENDOR,
        "order": replace(vocabulary.JOB, names=f"purchase order, po, bestellung, {vocabulary.JOB.names}"),
        "line": Role("the line", "line, pos, position"),
        "part": vocabulary.PART,
        "quantity": vocabulary.QUANTITY,
        "date": vocabulary.DUE_DATE,
        "status": vocabulary.STATUS,
    }
    needs = (("part",),)
    sheet_names = "purchase, einkauf, bestellung, bestellungen, supplier"
    never = (vocabulary.MACHINE, vocabulary.OPERATION, Role("", "customer, kunde, sales order"))

    def score(self, fit: Fit) -> float:
        is_a_list_of_parts = fit.columns.keys().isdisjoint(("quantity", "date")) and not fit.is_named
        if is_a_list_of_parts or not ("vendor" in fit or fit.is_named):
            return 0
        return super().score(fit) and super().score(fit) + 1


class OtherSettings(_SetAside):
    """Names with one value each, none of which is a setting, a part or a machine of ours."""

    name, help = "other-settings", "Another program's settings"
    roles = {  # noqa: RUF012
        "key": Role("the setting", "name, setting, parameter, option, property, einstellung"),
        "value": Role("its value", "value, wert, valor, valeur, valore"),
        "description": Role("what it means", "description, comment, remark, beschreibung"),
    }
    needs = (("key",), ("value",))
    sheet_names = "parameter, option, config, configuration"

    def score(self, fit: Fit) -> float:
        if self.missing(fit) or fit.free:
            return 0
        has_a_setting = any(plain_name(key) in SETTINGS for key in fit["key"].counts)
        has_known_names = not fit["key"].names.isdisjoint(fit.known["machine"] | fit.known["part"])
        return 0 if has_a_setting or has_known_names else super().score(fit) + 1


def forms() -> list[Form]:
    """Gives these forms."""
    return [StepMaterials(), Purchases(), OtherSettings()]
