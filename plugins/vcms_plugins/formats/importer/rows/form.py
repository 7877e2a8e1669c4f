"""What a sheet form is: one kind of sheet, with the signature by which it is recognised, and its reader.

Throughout the importer, "form" means a sheet form, and never a model's form such as `algebra`. A plugin describes its
own as a `vcms_api.SheetForm`, which `forms/from_plugins.py` turns into one of these.
"""

from abc import ABC, abstractmethod

from vcms_plugins.formats.importer.roles.signature import Signature
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.records import Records


class Form(Signature, ABC):
    """A sheet form. A subclass sets the attributes of its signature, and overrides what its kind of sheet needs."""

    @abstractmethod
    def read(self, records: Records) -> Findings:
        """Turns the table's rows into what they say of the shop."""
