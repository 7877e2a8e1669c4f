"""The pages that gather the report's sections on one topic."""

from dataclasses import replace
from operator import itemgetter
from typing import ClassVar

from vcms_api import Grid, Section
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column
from vcms_desktop.widgets.section_view import SectionView


class TopicPage(Page):
    """Shows its sections one below the other. The last takes all the room that the others leave."""

    shows_period = True
    most_rows: ClassVar[tuple[int, ...]]
    """How many rows are in sight of each section but the last."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.views = {
            key.name: SectionView(session.results, most_rows=most_rows)
            for key, most_rows in zip(self.sections, (*self.most_rows, None), strict=True)
        }
        layout = column(*self.views.values(), margin=14, gap=12)
        layout.setStretch(len(self.views) - 1, 1)
        self.setLayout(layout)

    def put(self, scene: Scene) -> None:
        for key in self.sections:
            self.views[key.name].put(scene.section(key))


class SupplyPage(TopicPage):
    name = "Supply"
    needs = Need.SUPPLY
    icon = "M4 8l8-4 8 4v9l-8 4-8-4zM4 8l8 4 8-4M12 12v9"
    sections = (SectionKey("shortages", of_all_periods=True), SectionKey("deliveries"))
    most_rows = (5,)

    def put(self, scene: Scene) -> None:
        """The shortages are those of all periods, as the banner above them counts. The demand leads its figures."""
        titles = ("Shortages in all periods", f"Demand in {scene.period}, and how it is met")
        for key, title in zip(self.sections, titles, strict=True):
            self.views[key.name].put(Section(title, tables=(_for_supply(scene.table(key), title),)))


def _for_supply(table: Grid, title: str) -> Grid:
    """Puts the demand in front of what is made, and leaves out the routes if there are none."""
    columns = [name for name in table.columns if name != "Demand"]
    if "Demand" in table.columns:
        columns.insert(columns.index("Made"), "Demand")
    route = table.columns.index("Route")
    if not any(row[route] for row in table.rows):
        columns.remove("Route")
    pick = itemgetter(*map(table.columns.index, columns))
    return replace(table, title=title, columns=tuple(columns), rows=tuple(map(pick, table.rows)))


class PeoplePage(TopicPage):
    name = "People"
    needs = Need.PEOPLE
    icon = "M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M4 21c0-8 16-8 16 0"
    sections = (SectionKey("trainings", of_all_periods=True), SectionKey("cover"), SectionKey("staffing"))
    most_rows = (3, 5)
