"""The planner's guide, and the list of plugins."""

from importlib.metadata import version
from pathlib import Path

from PySide6.QtWidgets import QTextBrowser, QWidget

from vcms_api import Grid, plugin_folder, plugins
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.widgets.controls import column, label
from vcms_desktop.widgets.grid_view import GridView


class HelpDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__("How to plan with VCMS", "Close", parent)
        self.text = QTextBrowser()
        self.text.document().setDocumentMargin(16)
        self.text.setMarkdown(Path(__file__).with_name("help.md").read_text("utf-8"))
        self.lay_out(self.text, label(f"VCMS {version('vcms')}, under the MIT licence", "faint"), can_cancel=False)
        self.resize(760, 620)


class PluginsDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__("Plugins", "Close", parent)
        found = plugins()
        kinds = {
            "Model": found.models,
            "Solver": found.solvers,
            "Method": found.methods,
            "Analysis": found.analyses,
            "Format": found.formats,
        }
        rows = tuple((kind, name, spec.help) for kind, specs in kinds.items() for name, spec in specs.items())
        self.errors = GridView(most_rows=5)
        self.loaded = GridView()
        self.errors.put(Grid("Failed to load", ("Plugin", "Error"), tuple(found.errors.items()), when_empty="None."))
        self.loaded.put(Grid("Loaded", ("Kind", "Name", "What it does"), rows))
        off = f" Turned off: {', '.join(found.off)}." if found.off else ""
        where = label(
            f"Your own plugins go into {plugin_folder()}, and load when VCMS starts.{off}", "faint", wraps=True
        )
        body = column(self.errors, self.loaded, where, gap=12)
        self.lay_out(body, can_cancel=False)
        body.setStretch(1, 1)
        self.resize(980, 620)
