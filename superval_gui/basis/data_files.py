"""A module's files of members, as a document holds them."""

from typing import Any

from superval_gui.basis.editing import Document, value_at, with_value

# The keys of a layout, with "file".
Linked = dict[str, Any]


def files_in(document: Document, module: str) -> list[Linked]:
    link, layout, more = (
        value_at(document, ("data", module + key)) for key in ("", "_layout", "_more")
    )
    first = [{"file": link} | (layout if isinstance(layout, dict) else {})] if link else []
    return first + (more if isinstance(more, list) else [])


def with_files(document: Document, module: str, files: list[Linked]) -> Document:
    layout = dict(files[0]) if files else {}
    for key, value in {"": layout.pop("file", None), "_layout": layout, "_more": files[1:]}.items():
        document = with_value(document, ("data", module + key), value or None)
    return document
