"""A scheme with every kind of link, and its rates written out by a separate calculation."""

from datetime import date
from itertools import pairwise

import numpy as np

from superval_gui import load_scheme
from tests.builders import active, basis, merged, person, write_scheme

GILTS, RPI = [3.8, 4.1, 4.6, 5.0, 5.2, 4.9], [4.8, 3.9, -0.4, 3.2, 5.6]
LINKS = {
    "lpi": {"base": "cpi", "floor": 0, "cap": 5, "volatility": 1.5},
    "gilts": GILTS,
    "rpi": RPI,
    "discount": {"base": "gilts", "margin": [1.5, 1.25, 1.0, 0.5]},
    "wedge": -0.05,
    "cpi": {
        "base": "rpi",
        "margin": -0.9,
        "change_date": date(2030, 2, 1),
        "margin_after": "wedge",
    },
    "hard": {"base": "rpi", "floor": 0, "cap": 3.5},
    "pay": {"base": 1, "margin": "cpi"},
}
LABELS = {"gilts": "Gilts", "rpi": "RPI", "cpi": "CPI", "lpi": "LPI 5%"}


def expected_increase(rate, floor, cap, volatility):
    """Integrates over a lognormal year's growth, piece by piece between the limits."""
    spread = volatility / 100
    middle = np.log(1 + rate / 100) - spread**2 / 2
    kinks = [
        (np.log(1 + each / 100) - middle) / spread for each in (floor, cap) if each is not None
    ]
    ends = [-12, *np.clip(kinks, -12, 12), 12]
    nodes, weights = np.polynomial.legendre.leggauss(80)
    total = 0.0
    for start, end in pairwise(ends):
        z = (start + end) / 2 + nodes * (end - start) / 2
        increase = np.clip(100 * np.expm1(middle + spread * z), floor, cap)
        total += (end - start) / 2 * weights @ (increase * np.exp(-(z**2) / 2))
    return float(total / np.sqrt(2 * np.pi))


def written_out(inflation=0.0, gilts=0.0):
    """From 1 January 2026, so the margin changes 31 days into the fifth year."""
    rpi = [each + inflation for each in (*RPI, RPI[-1])]
    wedges = [-0.9] * 4 + [-0.9 * 31 / 365 - 0.05 * 334 / 365, -0.05]
    cpi = [rate + wedge for rate, wedge in zip(rpi, wedges)]
    return {
        "discount": [each + gilts for each in (5.3, 5.35, 5.6, 5.5, 5.7, 5.4)],
        "cpi": cpi,
        "lpi": [expected_increase(each, 0, 5, 1.5) for each in cpi],
        "hard": [min(max(each, 0), 3.5) for each in rpi],
        "pay": [each + 1 for each in cpi],
    }


def scheme_with(folder, rates, **top):
    retired = {"post_retirement_interest": "discount", "increase_main": "lpi"}
    deferred = retired | {"pre_retirement_interest": "discount", "revaluation_1": "hard"}
    document = {
        "rates": rates,
        "actives": [basis("actives", financial=deferred | {"salary_increase": "pay"})],
        "deferreds": [basis("deferreds", financial=deferred | {"increase_main": "cpi"})],
        "pensioners": [basis("pensioners", financial=retired)],
    }
    members = {
        "actives": [active(50, 10, NAME="A")],
        "deferreds": [person(58, PEN=4000, NAME="D")],
        "pensioners": [person(66, PEN=9000, NAME="P")],
    }
    return load_scheme(write_scheme(folder, document | top, **members))


def linked(folder, changes=None, **top):
    top = {"inflation": "rpi", "rate_labels": LABELS} | top
    return scheme_with(folder, merged(LINKS, changes or {}), **top)
