"""The ONS's national life table for the UK, which is shipped, and how it is closed."""

import tomllib

import numpy as np

from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.shipped import RESOURCES
from superval_gui.tables.rate_table import RateTable

NATIONAL = {"ONS_2021_23_M": "males", "ONS_2021_23_F": "females"}
BASE_YEAR = 2022
CREDIT = (
    "Source: Office for National Statistics, National Life Tables, United Kingdom, 2021 to 2023. "
    "Contains public sector information licensed under the Open Government Licence v3.0. "
    "The rates above age 100 are an extension, and are not the ONS's."
)
_FIRST_FITTED_AGE = 85


def national_table(name: str) -> RateTable:
    text = (RESOURCES / "mortality" / "ons_uk_2021_2023.toml").read_text(encoding="utf-8")
    return RateTable(0, _closed(tomllib.loads(text)[NATIONAL[name]]))


def _closed(published: list[float]) -> tuple[float, ...]:
    """Kannisto's curve: the logit of the force of mortality is a straight line in age."""
    fitted = np.arange(_FIRST_FITTED_AGE, len(published))
    force = -np.log1p(-np.array(published)[fitted])
    line = np.polyfit(fitted, np.log(force / (1 - force)), 1)
    later = 1 / (1 + np.exp(-np.polyval(line, np.arange(len(published), LAST_AGE))))
    return (*published, *(1 - np.exp(-later)).round(6).tolist(), 1.0)
