"""A scheme ready to value: its settings with every table and member file read and checked."""

from superval_gui.scheme.assembly import Scheme, assemble, inspect, load_scheme
from superval_gui.scheme.sets import Sets
from superval_gui.scheme.store import FileStore

__all__ = ["FileStore", "Scheme", "Sets", "assemble", "inspect", "load_scheme"]
