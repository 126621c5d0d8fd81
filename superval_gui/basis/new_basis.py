"""What a basis starts with."""

from typing import Any

from superval_gui.basis.basis import Basis
from superval_gui.basis.editing import Document
from superval_gui.basis.options import MODULES, Group, declarations
from superval_gui.basis.walk import applies


def new_basis(document: Document, module: str) -> dict[str, Any]:
    """The assumptions of another basis, where there is one, but no benefits."""
    others = [basis for each in (module, *MODULES) for basis in document.get(each) or []]
    content = {}
    for tab in ("financial", "mortality", "demographic", "membership"):
        declared, held = declarations(Basis)[tab], others[0].get(tab, {}) if others else {}
        if isinstance(declared, Group) and applies(declared, module) and held:
            fields = declarations(declared.model)
            content[tab] = {
                key: value
                for key, value in held.items()
                if key in fields and applies(fields[key], module)
            }
    return content
