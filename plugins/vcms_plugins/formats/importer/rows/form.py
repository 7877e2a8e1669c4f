"""What a form is: one kind of sheet, with the signature by which it is recognised, and its reader."""

from abc import ABC, abstractmethod

from vcms_plugins.formats.importer.roles.signature import Signature
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.records import Records


class Form(Signature, ABC):
    """One kind of sheet. A subclass sets the attributes of its signature, and overrides what its kind needs."""

    @abstractmethod
    def read(self, records: Records) -> Findings:
        """Turns the table's rows into what they say of the shop."""
