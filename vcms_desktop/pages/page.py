"""What a page declares about itself. The workspace and the menus know nothing else of it."""

from enum import Enum, auto
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from vcms_desktop.state.finding import Entry
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.picture import Paintable


class Need(Enum):
    """What must be there for a page to show anything. Without it, the page is not listed."""

    NOTHING = auto()
    PLAN = auto()
    SEVERAL_PLANS = auto()
    ORDERS = auto()
    WORK = auto()
    LOADS = auto()
    SUPPLY = auto()
    PEOPLE = auto()
    CHANGES = auto()
    """Today's cells, or several periods, so that somebody could change cell."""

    def is_met(self, scene: Scene | None) -> bool:
        if self is Need.NOTHING or scene is None:
            return self is Need.NOTHING
        report, plan = scene.report, scene.report.plan
        match self:
            case Need.SEVERAL_PLANS:
                return len(report.result.plans) > 1
            case Need.ORDERS:
                return bool(report.orders)
            case Need.WORK:
                return bool(plan.work)
            case Need.LOADS:
                return bool(plan.loads)
            case Need.SUPPLY:
                return bool(plan.supply)
            case Need.PEOPLE:
                return bool(plan.labour) or any(cell.workers for cell in report.summary.cells)
            case Need.CHANGES:
                return bool(plan.cells) and (report.summary.today is not None or len(report.shop.period_names) > 1)
        return True


class Page(QWidget):
    """One entry of the list at the window's side."""

    name: ClassVar[str]
    icon: ClassVar[str]
    """An SVG path on a square of 24 units."""
    needs: ClassVar[Need] = Need.PLAN
    shows_period: ClassVar[bool] = False
    """Whether it shows one period. It then has the choice of period above it, and the inspector beside it."""
    sections: ClassVar[tuple[SectionKey, ...]] = ()
    """The report's sections that it reads. They are worked out in a thread, before it is drawn."""

    picture: Paintable | None = None
    """What can be saved as an image."""
    picture_changed = Signal()
    import_wanted = Signal()
    page_wanted = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    def refresh(self) -> None:
        """Brings the page up to date. It is called while the page is in sight, whenever the data or the plan change."""
        if self.session.results.scene:
            self.put(self.session.results.scene)

    def put(self, scene: Scene) -> None:
        """Shows a plan."""

    def reveal(self) -> None:
        """Scrolls to what is selected, when the planner turns to the page."""

    def look_for(self, entry: Entry) -> None:
        """Shows what the search box has found. It is selected already, and an order by its part."""
        self.reveal()
