"""The kinds of sheet that can be read. Each form owns its vocabulary, says how well a table fits it, and reads it."""

from vcms_api import plugins
from vcms_plugins.formats.importer.forms import own_tables, set_aside
from vcms_plugins.formats.importer.forms.cell_members import CellMembers
from vcms_plugins.formats.importer.forms.closures import Closures
from vcms_plugins.formats.importer.forms.components import Components
from vcms_plugins.formats.importer.forms.distance_grid import DistanceGrid
from vcms_plugins.formats.importer.forms.forecast import Forecast
from vcms_plugins.formats.importer.forms.from_plugins import PluginForm
from vcms_plugins.formats.importer.forms.log import Log
from vcms_plugins.formats.importer.forms.order_lines import OrderLines
from vcms_plugins.formats.importer.forms.part_grid import PartGrid
from vcms_plugins.formats.importer.forms.paths import Paths
from vcms_plugins.formats.importer.forms.resources import Machines, Workers
from vcms_plugins.formats.importer.forms.routings import Routings
from vcms_plugins.formats.importer.forms.saved_orders import SavedOrders
from vcms_plugins.formats.importer.forms.shifts import Shifts
from vcms_plugins.formats.importer.forms.skills_board import SkillsBoard
from vcms_plugins.formats.importer.forms.skills_list import SkillsList
from vcms_plugins.formats.importer.forms.step_columns import StepColumns, StepTimes
from vcms_plugins.formats.importer.forms.step_machines import StepMachines
from vcms_plugins.formats.importer.rows.form import Form


def all_forms() -> list[Form]:
    """Gives the built-in forms and those of plugins. Sheets are read, and told of, in this order."""
    built_in = [
        Routings(),
        Log(),
        Paths(),
        StepColumns(),
        PartGrid(),
        StepMachines(),
        StepTimes(),
        Machines(),
        Workers(),
        OrderLines(),
        Forecast(),
        SavedOrders(),
        SkillsList(),
        SkillsBoard(),
        DistanceGrid(),
        CellMembers(),
        Shifts(),
        Closures(),
        Components(),
        *set_aside.forms(),
    ]
    built_in += own_tables.forms(without={form.name for form in built_in})
    taken = {form.name for form in built_in}
    return [*built_in, *(PluginForm(own) for own in plugins().sheet_forms.values() if own.name not in taken)]
