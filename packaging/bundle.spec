# PyInstaller's description of the bundle. Run it through `python packaging/run.py bundle`.
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

root = Path(SPECPATH).parent
icon = None if sys.platform == "linux" else str(root / "build" / "icon.png")
tables = Path(find_spec("pymort").submodule_search_locations[0]) / "table_xml"
analysis = Analysis(
    [str(root / "packaging" / "launcher.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "superval_gui/resources"),
        (str(root / "docs"), "superval_gui/docs"),
        (str(root / "build" / "icon.png"), "."),
        (str(tables), "pymort/table_xml"),
        # The dependencies' own licences.
        *copy_metadata("superval-gui", recursive=True),
    ],
    hiddenimports=["pymort"],
    excludes=["dask", "distributed", "hypothesis", "mypy", "pytest", "tkinter", "setuptools"],
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("superval", True), ("superval-gui", False))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="superval-gui")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="superval-gui.app",
        icon=icon,
        info_plist={"CFBundleExecutable": "superval-gui", "LSBackgroundOnly": False},
    )
