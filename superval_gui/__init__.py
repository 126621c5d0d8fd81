"""Values UK defined-benefit pension schemes.

scheme = load_scheme("scheme.toml")
result = value(scheme)
result.members
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from superval_gui.version import __version__ as __version__

if TYPE_CHECKING:
    from superval_gui.interface import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        """Imports on first use, so that the window can report a library that will not load."""
        # `from superval_gui import palette` asks here first, and must not load every analysis.
        spec = None if name.startswith("_") or "." in name else find_spec(f"{__name__}.{name}")
        if spec and spec.submodule_search_locations is None:
            return import_module(spec.name)
        if name == "__all__" or not name.startswith("_"):
            interface = import_module(f"{__name__}.interface")
            globals().update({each: getattr(interface, each) for each in interface.__all__})
            globals()["__all__"] = [*interface.__all__, "__version__"]
        if name not in globals():
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
