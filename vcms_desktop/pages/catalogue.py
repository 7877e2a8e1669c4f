"""The pages of a workspace, in the order in which they are listed. A new page needs one more line here."""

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

PAGES: tuple[type[Page], ...] = (
    DataPage,
    OverviewPage,
    CellsPage,
    MatrixPage,
    FloorPage,
    LoadsPage,
    SupplyPage,
    PeoplePage,
    ChangesPage,
    OrdersPage,
    SchedulePage,
    TradeOffPage,
    ReportPage,
    AnalysesPage,
    ScenariosPage,
)
PAGE_NAMES = tuple(page.name for page in PAGES)
SECTIONS = frozenset(Inspector.sections).union(*(page.sections for page in PAGES))
"""The report's sections that any of them reads."""
