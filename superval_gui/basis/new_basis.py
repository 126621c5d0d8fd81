"""What a basis starts with."""

from typing import Any

from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import DEFAULTS
from superval_gui.basis.editing import Document, value_at
from superval_gui.basis.options import MODULES, SEXES, Group, declarations
from superval_gui.basis.walk import applies


def new_basis(document: Document, module: str) -> dict[str, Any]:
    """The assumptions of another basis, where there is one, but no benefits and no overrides."""
    others = [basis for each in (module, *MODULES) for basis in document.get(each) or []]
    content = {}
    for tab in ("financial", "mortality", "demographic", "membership"):
        declared, held = declarations(Basis)[tab], others[0].get(tab, {}) if others else {}
        if isinstance(declared, Group) and applies(declared, module) and held:
            fields = declarations(declared.model)
            content[tab] = {
                key: value
                for key, value in held.items()
                if key in fields
                and applies(fields[key], module)
                and not _is_shared(value_at(document, (DEFAULTS, tab, key)))
            }
    return content


def _is_shared(value: Any) -> bool:
    """A value for one sex alone would leave the other with none."""
    return value is not None and not (isinstance(value, dict) and len(value) < len(SEXES))
