"""SuperVal's standard data items, and the other headings and codes that people use for them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from superval_gui.basis.options import ACTIVES, DEFERREDS, MODULES, PENSIONERS


@dataclass(frozen=True)
class Item:
    label: str
    kind: str
    headings: str = ""
    modules: tuple[str, ...] = MODULES
    # The modules that read it only for GMP equalisation.
    to_equalise: tuple[str, ...] = ()


def _gmp_headings(side: str) -> str:
    days = ("88", "1988", "6/4/88", "5/4/88", "06/04/1988", "05/04/1988", "April 1988")
    names = ("GMP", "Guaranteed minimum pension")
    return ", ".join(f"{side} {day} {gmp}, {gmp} {side} {day}" for gmp in names for day in days)


STANDARD = {
    "NAME": Item(
        "Name or reference",
        "text",
        "Member name, Members name, Member, Member ID, Member ref, Member reference, "
        "Member reference number, Member number, Member no, Membership number, "
        "Reference number, Reference, Ref, ID, Full name, Surname",
    ),
    "SEX": Item("Sex", "text", "Gender, M/F, Gndr"),
    "CAT": Item("Category", "text", "Benefit category, Member category, Category code"),
    "DOB": Item("Date of birth", "date", "Birth date, Born, Birth dt"),
    "DJF": Item(
        "Date joined scheme",
        "date",
        "Date joined fund, Date of joining scheme, DoJ scheme, Joined scheme, Date joined",
        to_equalise=DEFERREDS + PENSIONERS,
    ),
    "DJS": Item(
        "Date joined company",
        "date",
        "Date of joining company, DoJ company, Joined company",
        ACTIVES,
    ),
    "SAL": Item("Salary", "money", "Current salary, Pensionable salary, Annual salary", ACTIVES),
    "ACW": Item(
        "Contributions with interest",
        "fund",
        "Accrued contributions, Accumulated contributions, Members contributions",
        ACTIVES,
    ),
    "LD": Item(
        "Date of leaving",
        "date",
        "Leaving date, Date left, Date left service, Leaving service date, Left service, DOL",
        DEFERREDS + PENSIONERS,
    ),
    "DPC": Item(
        "Date pension commenced",
        "date",
        "Pension commenced, Pension start date, Retirement date, Date of retirement, Date retired",
        PENSIONERS,
    ),
    "MEMORSP": Item("Member or spouse", "text", "Member/spouse, Member or dependant", PENSIONERS),
    "MS": Item("Marital status", "text", "", PENSIONERS),
    "SDOB": Item(
        "Spouse's date of birth",
        "date",
        "Spouse date of birth, Spouse DOB, Spouses DOB, Spouse birth date, Spouse born",
        PENSIONERS,
    ),
    "GMP0": Item("Pre-88 GMP", "money", _gmp_headings("pre")),
    "GMPE0": Item("Post-88 GMP", "money", _gmp_headings("post")),
    "NOM": Item("Number of members", "number", "No of members"),
}
SEX_CODES = {"M": "m male man", "F": "f female woman"}
SEX_WORDS = " ".join(SEX_CODES.values()).split()
STATUS_CODES = {"M": "m married", "S": "s single", "W": "w widowed widow widower"}
UNKNOWN_STATUSES = ("", "-", "?", "u", "unknown", "not known")
PENSIONER_CODES = {"M": "m member pensioner", "S": "s spouse dependant dependent widow widower"}
CODES = {"SEX": SEX_CODES, "MEMORSP": PENSIONER_CODES, "MS": STATUS_CODES}
_STAND_IN = re.compile(
    r"[(<\[]?(null|n/?a|n\.a\.?|none|nil|blank|nat|not applicable)[)>\]]?|\\N|\.|--+|—", re.I
)
COLUMN_TYPES = ("C", "N", "n", "A", "D", "dd/mm/yyyy", "ddmmyyyy", "mm/dd/yyyy", "mmddyyyy")


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading without its case, spaces, punctuation, or a unit such as (£ p.a.)."""
    without_unit = re.sub(r"\((£|gbp|p\.? ?a\.?|dd/mm/yyyy|\s)+\)", "", heading.casefold())
    return re.sub(r"[^\w%#]|_", "", without_unit).upper()


@lru_cache(maxsize=1024)
def is_stand_in(cell: str) -> bool:
    """Whether this is how an export writes a blank. Excel's #N/A is a fault, and is not."""
    return bool(_STAND_IN.fullmatch(cell))


def may_be_gmp(heading: str) -> bool:
    """No other benefit is divided at 1988."""
    return bool(re.search(r"GMP|GUARANTEEDMIN|(PRE|PO?ST)(APRIL)?\d{0,6}88(?!\d)", plain(heading)))


def other_headings(name: str) -> list[str]:
    item = STANDARD[name]
    return [plain(heading) for heading in [item.label, *item.headings.split(", ")] if heading]


def standard_items(module: str) -> dict[str, Item]:
    return {name: item for name, item in STANDARD.items() if module in item.modules}


def items_read(module: str, equalises: bool = False) -> dict[str, Item]:
    items = standard_items(module).items()
    return {name: item for name, item in items if equalises or module not in item.to_equalise}
