"""Every page, tab and dialog of the example, in a window of 1366 × 768."""

import runpy
from pathlib import Path

from PySide6.QtWidgets import QApplication

from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.widgets import label
from tests.ui.clipping import clipped

SCENES = runpy.run_path(str(Path(__file__).parents[2] / "packaging" / "screenshots.py"))
HEADLINES = (
    "sensitivities",
    "compare",
    "page-scenarios",
    "page-ppf",
    "equalisation",
    "funding",
    "funding-deficit",
    "funding-deficit-2",
    "funding-deficit-4",
    "window",
    "summary-1",
    "summary-2",
)


def test_no_text_is_clipped_and_no_headline_grid_scrolls_sideways(open_window):
    app, faults, seen = open_window(), {}, []
    for scenes in SCENES["EVERY_SCENE"]:
        for name, top in scenes(app.window):
            SCENES["settle"](app.window)
            grids = [each for each in top.findChildren(GridView) if each.isVisible()]
            wide = [each.grid.title for each in grids if each.table.horizontalScrollBar().maximum()]
            if found := clipped(top) + (wide if name in HEADLINES else []):
                faults[name] = found
            assert top.width() <= 1366 and top.height() <= 768, name
            seen.append(name)
    assert not faults
    assert set(HEADLINES) <= set(seen)


def test_a_clipped_label_is_found(app):
    squeezed = label("Post-retirement interest")
    squeezed.setFixedWidth(40)
    app.window.status.addPermanentWidget(squeezed)
    QApplication.processEvents()
    assert clipped(app.window) == ["Post-retirement interest"]
