"""Bytes from disk, and their encoding."""

import codecs
from pathlib import Path

from superval_gui.problems import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def refuse(file: str, message: str, row: int | None = None, column: str = "") -> InputError:
    return InputError(Problem(message, file=file, row=row, column=column))


def read_bytes(path: Path, largest: int) -> bytes:
    try:
        if not path.is_file():
            raise refuse(path.name, f"there is no such file in {path.parent.resolve()}")
        size = path.stat().st_size
        if size > largest:
            message = f"this file is {size / 2**20:,.0f} MB; the limit is {largest / 2**20:,.0f} MB"
            raise refuse(path.name, message)
        return path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refuse(path.name, f"cannot be read: {cause}") from None


def encoding_of(raw: bytes, file: str) -> str:
    """By the byte-order mark; else UTF-16 by its zero bytes; else UTF-8; else Windows-1252."""
    if raw.isascii() and b"\0" not in raw:
        return "utf-8"
    candidates = [name for mark, name in _MARKS if raw.startswith(mark)][:1]
    even, odd = raw[:1000:2].count(0), raw[1:1000:2].count(0)
    if not candidates and 4 * max(even, odd) > len(raw[:1000]):
        candidates = ["utf-16-le" if odd > even else "utf-16-be"]
    for name in candidates or ["utf-8", "cp1252"]:
        pieces = (raw[at : at + 2**20] for at in range(0, len(raw), 2**20))
        try:
            if not any("\0" in text for text in codecs.iterdecode(pieces, name)):
                return name
        except UnicodeError:
            continue
    raise refuse(file, "this is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8")


def decode(raw: bytes, file: str) -> tuple[str, str]:
    encoding = encoding_of(raw, file)
    return raw.decode(encoding), encoding
