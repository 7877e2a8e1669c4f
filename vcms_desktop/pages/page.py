"""What a page declares about itself. The workspace and the menus know nothing else of it."""

from enum import Enum, auto
from typing import ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.picture import Paintable


class Need(Enum):
    """What must be there for a page to show anything."""

    NOTHING = auto()
    PLAN = auto()
    SEVERAL_PLANS = auto()
    """Without them, the page is not even listed."""
    ORDERS = auto()
    """Without a plan for orders, the page is not listed either."""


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
