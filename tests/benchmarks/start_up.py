"""Starts the program as a user does, and prints the time at which its results are first painted.

It imports nothing ahead of the program, since the order of imports changes what they cost.
"""

import os
import time

from superval_gui.ui import app

prepare = app.prepare


def on_paint(pane, _event):
    if pane.cards.figures:
        from PySide6.QtCore import QTimer

        # The rest of the window is painted in the same pass, before this timer can fire.
        QTimer.singleShot(0, lambda: (print(time.time(), flush=True), os._exit(0)))


def prepare_and_watch(application):
    from superval_gui.ui.results.main_panes import SummaryPane

    SummaryPane.paintEvent = on_paint
    prepare(application)


app.prepare = prepare_and_watch
app.main([])
