"""The ways of reaching retirement, and where each appears in the trace."""

from dataclasses import dataclass

# Added to a route's `value` number. These give SuperVal's 6000 to 6400 for leavers.
VALUE_SECTIONS = {
    "pre88_gmp": 0,
    "post88_gmp": 0,
    "main": 200,
    "special": 300,
    "peninc3": 350,
    "peninc4": 400,
}
# One for each named rate of increase. Any beyond these share the last.
NAMED_SECTIONS = range(410, 500)
CASH_VALUE, LIABILITY = 600, 500
# Added to a route's `pension` number. These give SuperVal's 2450, 2460, 2600 and 2616.
LOADINGS, LATER_EARNINGS, SUMMARY, CASH, AT_SPA, GUARANTEE, BY_AGE = 50, 55, 60, 110, 200, 216, 300


@dataclass(frozen=True)
class Route:
    cause: str
    title: str
    pension: int
    value: int


NORMAL = Route("retirement", "Normal retirement", 1000, 3000)
IN_PAYMENT = Route("retirement", "Pension in payment", 1000, 3000)
EARLY = Route("early_retirement", "Early retirement", 1400, 4000)
ILL_HEALTH = Route("ill_health", "Ill-health retirement", 1800, 5000)
LEAVING = Route("leaving", "Leaving service", 2400, 6000)
