"""A slow, payment-by-payment calculation of the valuation method, to check the engine against.

It shares no code with the engine, and it trusts its input.
"""

from .random_scheme import write_random_scheme
from .valuation import value_scheme

__all__ = ["value_scheme", "write_random_scheme"]
