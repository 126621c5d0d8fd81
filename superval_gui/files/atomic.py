"""Writing that either replaces a file whole or leaves it as it was."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from superval_gui.files.text import refuse

_SHARING_VIOLATIONS = (32, 33)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose contents take the place of `path` once all are safely on disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex[:12]}.tmp"
    existed = False
    try:
        existed = target.is_file()
        if target.exists() and not existed:
            raise refuse(path.name, "was not saved: that is a folder or a device, not a file")
        if existed and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        kept = " The old file is unchanged." if existed else ""
        raise refuse(path.name, f"was not saved: {_cause(error, target)}.{kept}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode("utf-8", "replace"))


def _cause(error: OSError, target: Path) -> str:
    in_excel = os.access(target.parent / f"~${target.name}", os.F_OK)
    if getattr(error, "winerror", 0) in _SHARING_VIOLATIONS or (
        isinstance(error, PermissionError) and in_excel
    ):
        return "it is open in Excel or another program. Close it there and try again"
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or choose another drive"
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "the file or its folder is read-only, or another program has the file open"
    if isinstance(error, FileNotFoundError):
        return f"the folder {target.parent} does not exist"
    return error.strerror or str(error)
