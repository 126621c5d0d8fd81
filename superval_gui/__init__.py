"""Values UK defined-benefit pension schemes.

scheme = load_scheme("scheme.toml")
result = value(scheme)
result.members
"""

from superval_gui.engine.explain import find_member, trace_member
from superval_gui.engine.results import Result
from superval_gui.engine.run import value
from superval_gui.problems import InputError
from superval_gui.scheme import Scheme, load_scheme
from superval_gui.version import __version__

__all__ = [
    "InputError",
    "Result",
    "Scheme",
    "__version__",
    "find_member",
    "load_scheme",
    "trace_member",
    "value",
]
