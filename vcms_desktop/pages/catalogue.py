"""The pages of a workspace, under the questions that they answer. A new page only has to be named here."""

from vcms_desktop.pages.analyses import AnalysesPage
from vcms_desktop.pages.cells import CellsPage
from vcms_desktop.pages.changes import ChangesPage
from vcms_desktop.pages.data import DataPage
from vcms_desktop.pages.floor import FloorPage
from vcms_desktop.pages.inspector import Inspector
from vcms_desktop.pages.loads import LoadsPage
from vcms_desktop.pages.matrix import MatrixPage
from vcms_desktop.pages.orders import OrdersPage
from vcms_desktop.pages.overview import OverviewPage
from vcms_desktop.pages.page import Page
from vcms_desktop.pages.report import ReportPage
from vcms_desktop.pages.scenarios import ScenariosPage
from vcms_desktop.pages.schedule.page import SchedulePage
from vcms_desktop.pages.topics import PeoplePage, SupplyPage
from vcms_desktop.pages.trade_off import TradeOffPage
from vcms_desktop.state.next_step import CELLS, DATA, MONDAY, PAY

PAGES_BY_QUESTION: dict[str, tuple[type[Page], ...]] = {
    DATA: (DataPage,),
    CELLS: (CellsPage, MatrixPage, FloorPage, LoadsPage, PeoplePage, ChangesPage, TradeOffPage),
    PAY: (OverviewPage, ScenariosPage, AnalysesPage, ReportPage),
    MONDAY: (SchedulePage, OrdersPage, SupplyPage),
}
"""The first page of each question is always listed. The others are once they have what they need."""
PAGES = tuple(page for pages in PAGES_BY_QUESTION.values() for page in pages)
PAGE_NAMES = tuple(page.name for page in PAGES)
SECTIONS = frozenset(Inspector.sections).union(*(page.sections for page in PAGES))
"""The report's sections that any of them reads."""
