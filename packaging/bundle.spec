# PyInstaller's description of the bundle. Run it through `python packaging/run.py bundle`.
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

sys.path.insert(0, SPECPATH)
from bundle_contents import UNUSED_MODULES, packed_tables, trimmed

root = Path(SPECPATH).parent
icon = None if sys.platform == "linux" else str(root / "build" / "icon.png")
analysis = Analysis(
    [str(root / "packaging" / "launcher.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "superval_gui/resources"),
        (str(root / "docs"), "superval_gui/docs"),
        (str(root / "build" / "icon.png"), "."),
        (str(packed_tables(root / "build")), "pymort"),
        # python-docx finds its templates by a path that goes through this folder.
        (find_spec("docx.parts").origin, "docx/parts"),
        # The dependencies' own licences.
        *copy_metadata("superval-gui", recursive=True),
    ],
    hiddenimports=["pymort"],
    excludes=UNUSED_MODULES,
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("superval", True), ("superval-gui", False))
]
folder = COLLECT(*programs, *trimmed(analysis.binaries, analysis.datas), name="superval-gui")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="superval-gui.app",
        icon=icon,
        info_plist={"CFBundleExecutable": "superval-gui", "LSBackgroundOnly": False},
    )
