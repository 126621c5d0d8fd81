"""Starts the program as a user does, and prints the time at which its results are first painted."""

import os
import time

from superval_gui.ui import app
from superval_gui.ui.results.main_panes import SummaryPane


def on_paint(pane, _event):
    if pane.cards.figures:
        from PySide6.QtCore import QTimer

        # The rest of the window is painted in the same pass, before this timer can fire.
        QTimer.singleShot(0, lambda: (print(time.time(), flush=True), os._exit(0)))


SummaryPane.paintEvent = on_paint
app.main([])
