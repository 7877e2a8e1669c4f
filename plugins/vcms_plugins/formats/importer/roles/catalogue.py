"""The forms of one import."""

from collections.abc import Sequence
from functools import cache

from vcms_api import InputError, plain_name, suggest
from vcms_plugins.formats.importer.language.headings import Kind, Role, is_like, rank
from vcms_plugins.formats.importer.roles.signature import Signature


class Catalogue:
    """All forms, and all that they know of headings."""

    def __init__(self, forms: Sequence[Signature]) -> None:
        self.forms = tuple(forms)
        self._role_names = {name for form in forms for name in form.roles}
        roles = dict.fromkeys(role for form in forms for role in form.roles.values())
        kinds: set[Kind] = {role.kind for role in roles}
        self._by_kind = [Role("", ", ".join(own.names for own in roles if own.kind == kind), kind) for kind in kinds]
        self._with_patterns = [role for role in roles if role.like]
        self.is_known = cache(self._is_known)

    def _is_known(self, heading: str) -> bool:
        """Tells whether a heading names a role of any form."""
        if len(heading) > 80:
            return False
        if plain_name(heading) in self._role_names or any(rank(heading, role) for role in self._by_kind):
            return True
        return any(is_like(heading, role) for role in self._with_patterns)

    def named(self, name: str) -> Signature:
        """Gives the form with a name. It raises an InputError if there is none."""
        for form in self.forms:
            if form.name == name:
                return form
        raise InputError(f'There is no kind of table "{name}". {suggest(name, (form.name for form in self.forms))}')
