"""Lets a test declare tables and columns without leaving them to the next."""

from contextlib import contextmanager
from unittest import mock

import vcms_api
from vcms_api.data import catalogue
from vcms_api.plugin import registry


@contextmanager
def registered(*things):
    """What is registered here, or taken in from a project, is forgotten at the end."""
    with (
        mock.patch.object(registry._State, "current", vcms_api.plugins()),
        mock.patch.object(catalogue._State, "declarations", catalogue._State.declarations),
        mock.patch.object(catalogue._State, "from_plugins", catalogue._State.from_plugins),
        mock.patch.object(vcms_api.TABLES, "_tables", vcms_api.TABLES._tables),
        mock.patch.object(vcms_api.PLAN_TABLES, "_tables", vcms_api.PLAN_TABLES._tables),
    ):
        vcms_api.register(*things)
        yield
