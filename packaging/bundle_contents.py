"""What goes into the bundle, and what is left out because the program never loads it."""

import re
import zipfile
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path, PurePath

from PyInstaller.depend.bindepend import get_imports

# PyInstaller's: a place in the bundle, its source, and its kind.
Item = tuple[str, str, str]

UNUSED_MODULES = [
    *("dask", "distributed", "hypothesis", "mypy", "pytest", "setuptools", "tkinter", "yaml"),
    *("jinja2", "psutil", "pygments", "pypdf", "rich", "sqlite3", "readline", "curses"),
    *("PySide6.QtNetwork", "PySide6.QtDBus", "lxml.objectify", "lxml.html", "lxml.isoschematron"),
    *("PIL._avif", "PIL._webp", "PIL._imagingcms", "PIL._imagingft", "PIL._imagingtk"),
    *("pandas.io.formats.style", "pandas.plotting._matplotlib", "matplotlib.pyplot"),
]
_UNUSED_FILES = re.compile(
    r"""PySide6/(Qt/)?translations/
    | PySide6/(Qt/)?plugins/(egldeviceintegrations|generic|networkinformation|tls)/
    | PySide6/(Qt/)?plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc)
    | PySide6/(Qt/)?plugins/platformthemes/libqgtk3
    | PySide6/(Qt/)?plugins/imageformats/(lib)?q(?!svg|ico|icns)
    | matplotlib/mpl-data/(images|sample_data|plot_directive|fonts/afm|fonts/pdfcorefonts)/
    | matplotlib/mpl-data/fonts/ttf/(?!DejaVuSans(-Bold)?\.ttf|LICENSE_DEJAVU|LastResort)
    | [^/]+\.dist-info/(RECORD|sboms/)""",
    re.VERBOSE,
)


def packed_tables(folder: Path) -> Path:
    """The library's tables in one archive, at a fraction of their size."""
    spec, archive = find_spec("pymort"), folder / "table_xml.zip"
    assert spec is not None and spec.submodule_search_locations
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as packed:
        for each in sorted(Path(spec.submodule_search_locations[0], "table_xml").glob("t*.xml")):
            packed.write(each, each.name)
    return archive


def _is_unused(item: Item) -> bool:
    return bool(_UNUSED_FILES.match(PurePath(item[0]).as_posix()))


def _needed_by(items: Iterable[Item], binaries: list[Item]) -> set[str]:
    """The names of these, and of every library that they load."""
    sources = {PurePath(place).name: source for place, source, _ in binaries}
    found, waiting = set[str](), [PurePath(place).name for place, _, _ in items]
    while waiting:
        if (name := waiting.pop()) in sources and name not in found:
            found.add(name)
            waiting += (PurePath(each).name for each, _ in get_imports(sources[name]))
    return found


def trimmed(binaries: list[Item], datas: list[Item]) -> tuple[list[Item], list[Item]]:
    """A library goes too if only what was left out loads it."""
    real = [each for each in binaries if each[2] != "SYMLINK"]
    suspects = _needed_by(filter(_is_unused, real), real)
    others = (each for each in real if PurePath(each[0]).name not in suspects)
    orphans = suspects - _needed_by(others, real)

    def kept(items: list[Item]) -> list[Item]:
        return [it for it in items if not _is_unused(it) and PurePath(it[0]).name not in orphans]

    return kept(binaries), kept(datas)
