"""The strip that shows a running solve, or the search for a schedule."""

from PySide6.QtWidgets import QFrame, QProgressBar

from vcms_api import shown
from vcms_desktop.state.names import title
from vcms_desktop.state.searching import Searching
from vcms_desktop.widgets.controls import column, frame, label, row
from vcms_desktop.widgets.plots import Curve


class ProgressStrip(QFrame):
    def __init__(self, solving: Searching) -> None:
        super().__init__()
        self._solving = solving
        self._drawn_at = 0.0
        self.setProperty("look", "bar")
        self.activity = label("", "heading", wraps=True)
        self.best = label("", "faint", wraps=True)
        self._bar = QProgressBar(textVisible=False)
        self.curve = Curve("Best value and bound, by seconds")
        words = frame(column(None, self.activity, self._bar, self.best, None, margin=12, gap=6))
        words.setFixedWidth(420)
        layout = row(words, self.curve)
        self.setLayout(layout)
        layout.setContentsMargins(4, 0, 0, 1)
        self.setFixedHeight(104)
        self.hide()
        solving.changed.connect(self._refresh)

    def _refresh(self) -> None:
        solving = self._solving
        progress = self._solving.progress
        self.setVisible(solving.is_running and (progress.paused or not solving.is_brief))
        self.activity.setText("Stopping, and keeping the best plan" if solving.is_stopping else progress.activity)
        self._bar.setMaximum(0 if progress.paused else 1000)
        self._bar.setValue(min(1000, round(1000 * progress.seconds / solving.time_limit)))
        said = [] if progress.paused else [f"{progress.seconds:.0f} s of at most {shown(solving.time_limit)}"]
        # The search's own cost holds assumed prices, so it is no money.
        measure = "score" if solving.objective == "cost" else title(solving.objective).lower()
        said += [f"{measure} {shown(value)} {solving.unit}".rstrip() for _, value in solving.curve[-1:]]
        said += [f"bound {shown(value)} (dashed)" for _, value in solving.bounds[-1:]]
        self.best.setText(" · ".join(said))
        if len(solving.curve) < 4 or not self._drawn_at < progress.seconds < self._drawn_at + 0.4:
            self._drawn_at = progress.seconds
            self.curve.put(solving.curve, solving.bounds, progress.seconds)
