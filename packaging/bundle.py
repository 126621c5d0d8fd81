"""Builds the desktop bundle for this platform in dist/, then runs the example from it."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import PyInstaller.__main__
from PySide6.QtGui import QImage

from superval_gui.shipped import RESOURCES

ROOT = Path(__file__).resolve().parents[1]
BUILD, DIST = ROOT / "build", ROOT / "dist"


def build() -> Path:
    """Returns the folder that has the two programs."""
    BUILD.mkdir(exist_ok=True)
    # PyInstaller turns this into the icon format that Windows or macOS wants.
    if not QImage(str(RESOURCES / "icons" / "app.svg")).save(str(BUILD / "icon.png")):
        sys.exit("The icon could not be drawn.")
    places = ["--distpath", str(DIST), "--workpath", str(BUILD)]
    PyInstaller.__main__.run(
        [str(ROOT / "packaging" / "bundle.spec"), "--noconfirm", "--log-level", "WARN", *places]
    )
    return DIST / (
        "superval-gui.app/Contents/MacOS" if sys.platform == "darwin" else "superval-gui"
    )


def strip_python(folder: Path) -> None:
    """A Python built from source keeps its debugging symbols. Stripping the wheels' own libraries
    can break them, so those are left alone."""
    if sys.platform == "linux":
        files = [*folder.glob("_internal/libpython*"), *folder.glob("_internal/*/lib-dynload/*.so")]
        for each in files:
            subprocess.run(["strip", "--strip-debug", each], check=True)


def try_out(folder: Path) -> None:
    """From another folder, with no Python on the path."""
    kept = {
        name: text
        for name, text in os.environ.items()
        if not name.startswith(("PYTHON", "VIRTUAL"))
    }
    with tempfile.TemporaryDirectory() as scratch:
        settings = kept | {"PATH": scratch, "SUPERVAL_SETTINGS": scratch}
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            settings["QT_QPA_PLATFORM"] = "offscreen"
        for program, *arguments in (
            ("superval", "value", "example", "--excel", "results.xlsx"),
            ("superval", "report", "example", "--output", "report.docx", "--output", "report.pdf"),
            ("superval-gui", "--screenshot", "window.png"),
        ):
            subprocess.run(
                [folder / program, *arguments], cwd=scratch, env=settings, check=True, timeout=300
            )
        for program in ("superval", "superval-gui"):
            # With no jobs to read, a helper says which release it is, and ends.
            command = [str(folder / program), "--as-helper"]
            if not subprocess.check_output(command, input=b"", env=settings, timeout=300):
                raise SystemExit(f"{program} cannot share a large valuation between cores")


if __name__ == "__main__":
    built = build()
    strip_python(built)
    try_out(built)
    size = sum(each.lstat().st_size for each in built.rglob("*") if each.is_file())
    print(f"\nThe bundle is in {built}, and takes {size / 1e6:,.0f} MB.")
    print(
        "It holds published tables. Check their terms before you pass it on: see docs/install.md."
    )
