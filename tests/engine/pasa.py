"""The members in PASA's worked examples, as pensioners in a scheme that equalises.

Mark is in its guidance on methods (2019). Guy, Gary and Edward are in that on anti-franking.
Each is given as the data would have him today, so the engine must take him back to leaving.
"""

from datetime import date

from tests.builders import build, merged

_MAY = (3.2, 2.4, 4.2, 4.1, 0.1, 3.7, 5, 3.9, 3.3, 2.8, 1.1, 1.3, 2.6, 4.0, 2.5)
MARKS_INCREASES = {str(year): each for year, each in enumerate(_MAY, 2005)}
MARK = {"SEX": "M", "DOB": date(1944, 7, 30), "DJF": date(1978, 1, 1), "LD": date(2000, 1, 1)}
MARK_AT_62 = MARK | {
    "DPC": date(2006, 7, 30),
    "PEN": 11_662.90 + 7_095.81,
    "GMP0": 3_961.88,
    "GMPE0": 709.74 + 2_390.14,
}
MARKS_SCHEME = {
    "pensions": [{"name": "Pre-97", "item": "PEN", "ppf_period": "pre_97"}],
    "financial": {
        "increase_date": "01/05",
        "past_increase_main": MARKS_INCREASES,
        "past_revaluation_1": "statutory",
        "revaluation_cap_1": 5,
        "complete_years_only": True,
    },
    "legislation": {
        "gmp_revaluation": "fixed",
        "revaluation_to_nra": 6.25,
        "franking": "no_guarantee",
    },
}
REAL = {"legislation": {"pension_9097_item": "P9097", "gmp_9097_item": "G9097"}}
GUY = {
    "SEX": "M",
    "DOB": date(1932, 4, 1),
    "DJF": date(1988, 4, 1),
    "LD": date(1997, 3, 31),
    "DPC": date(1997, 4, 1),
    "PEN": 1500,
    "GMPE0": 1200 * 1495 / 883,
}
GARY = GUY | {
    "DOB": date(1942, 4, 1),
    "LD": date(2007, 3, 31),
    "DPC": date(2007, 4, 1),
    "GMPE0": 1200 * 1225 / 918,
}
EDWARD = {
    "SEX": "M",
    "DOB": date(1937, 4, 6),
    "DJF": date(1988, 4, 6),
    "LD": date(1997, 4, 5),
    "DPC": date(1997, 4, 6),
    "PEN": 2000,
    "GMPE0": 1449,
    "P9097": 2066,
    "G9097": 500,
}
LEVEL_SCHEME = {
    "pensions": MARKS_SCHEME["pensions"],
    # Pay rose from 15,000 to 18,000 in five years.
    "financial": {"past_increase_main": 0},
    "legislation": {"gmp_revaluation": "fixed", "past_pay_growth": 100 * (1.2**0.2 - 1)},
}
END_OF_2020 = date(2020, 12, 31)


def scheme_of(folder, members, today, tabs, rule=None, **changes):
    top = {
        "valuation_date": today,
        "gmp_equalisation": {"method": "b"} | (rule or {}),
        "tables": {"to_80": {"first_age": 108, "values": [0.0, 1.0]}},
    }
    return build(folder, "pensioners", members, top, **merged(tabs, changes))
