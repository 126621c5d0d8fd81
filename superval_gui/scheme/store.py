"""Files that have been read, so that an edit to the basis does not read them again."""

from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from superval_gui.basis.layout import Layout
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.references import path_of
from superval_gui.basis.sets import Improvement, TableSource
from superval_gui.files.sheets import Sheet, read_sheet
from superval_gui.members.sheet import MemberSheet
from superval_gui.progress import Progress
from superval_gui.tables.curve_sheet import CurveSheet, read_curve_sheet
from superval_gui.tables.figures import Remarks
from superval_gui.tables.importers import read_table
from superval_gui.tables.rate_table import RateTable
from superval_gui.tables.surfaces import surface_in

T = TypeVar("T")
Use = Literal["members", "tables"]


class Stamp(NamedTuple):
    """What tells whether a file has changed. A missing file has its path alone."""

    path: Path
    modified: int | None = None
    size: int | None = None


class Request(NamedTuple):
    """`product` is the type of what is made of the file, and `choices` whatever else shapes it."""

    use: Use
    link: str
    product: type
    choices: tuple[Hashable, ...]


class Reading(NamedTuple):
    stamp: Stamp
    found: object


class _TableRead(NamedTuple):
    table: RateTable
    remarks: Remarks


Read = dict[Request, Reading]


class FileStore:
    """`read` is what this store has been asked for, and `earlier` what it may reuse.

    A file that has changed on disk is read again, unless the store is `pinned`: what-if runs
    use the very data that their starting run used.
    """

    def __init__(
        self,
        folder: Path,
        earlier: Read | None = None,
        pinned: bool = False,
        progress: Progress | None = None,
    ) -> None:
        self.folder = folder
        self.read: Read = {}
        self._earlier = earlier or {}
        self._pinned = pinned
        self._progress = progress

    def _get(
        self,
        use: Use,
        link: str,
        product: type[T],
        choices: tuple[Hashable, ...],
        load: Callable[[Path], T],
    ) -> T:
        path, request = path_of(link, self.folder), Request(use, link, product, choices)
        known = self.read.get(request) or self._earlier.get(request)
        if not (known and self._pinned):
            stamp = stamp_of(path)
            if not known or known.stamp != stamp:
                known = Reading(stamp, load(path))
        self.read[request] = known
        assert isinstance(known.found, product)
        return known.found

    def _sheet(self, use: Use, link: str, name: str | None) -> Sheet:
        return self._get(
            use, link, Sheet, (name,), lambda path: read_sheet(path, name, self._progress)
        )

    def members(self, module: str, link: str, layout: Layout) -> MemberSheet:
        sheet = self._sheet("members", link, layout.sheet)
        choices = (module, sheet.fingerprint, *(value for _, value in layout))
        return self._get(
            "members", link, MemberSheet, choices, lambda _: MemberSheet(sheet, module, layout)
        )

    def curves(self, link: LinkedRate) -> CurveSheet:
        assert link.file is not None

        def load(path: Path) -> CurveSheet:
            return read_curve_sheet(path, link.sheet, self._progress)

        return self._get("tables", link.file, CurveSheet, (link.sheet,), load)

    def table(self, source: TableSource) -> tuple[RateTable, Remarks]:
        assert source.file is not None

        def load(path: Path) -> _TableRead:
            remarks = Remarks()
            return _TableRead(read_table(path, source.sheet, source.column, remarks), remarks)

        return self._get("tables", source.file, _TableRead, (source.sheet, source.column), load)

    def surface(self, improvement: Improvement) -> tuple[np.ndarray, Remarks]:
        sheet, remarks = self._sheet("tables", improvement.file, improvement.sheet), Remarks()
        remarks.about(sheet)
        choices = (sheet.fingerprint, *(value for _, value in improvement))
        factors = self._get(
            "tables",
            improvement.file,
            np.ndarray,
            choices,
            lambda _: surface_in(sheet, improvement),
        )
        return factors, remarks


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return Stamp(path)
    return Stamp(path.resolve(), status.st_mtime_ns, status.st_size)


def have_changed(stamps: Iterable[Stamp]) -> bool:
    return any(stamp_of(stamp.path) != stamp for stamp in stamps)
