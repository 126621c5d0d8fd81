"""Rates that are read from files in their publishers' layouts. The figures are made up."""

import math
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from superval_gui import value
from superval_gui.analysis.comparison import compare
from superval_gui.basis.editing import with_value
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.references import relinked
from superval_gui.files.sheets import read_text
from superval_gui.problems import InputError
from superval_gui.progress import Progress
from superval_gui.scheme import FileStore, assemble, store
from superval_gui.scheme.filed_rates import daily_curves, read_rates
from superval_gui.tables.curve_sheet import CurveSheet
from superval_gui.tables.preview import Choices, preview
from tests.builders import REPEATABLE, TODAY, build, person
from tests.files.support import write_xlsx

EVE, EARLIER = date(2025, 12, 31), date(2025, 12, 30)
TERMS = [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4]
DAYS = [
    ["#VALUE!", None, 9, 9, 9, 9, 9, 9, 9],
    [date(2025, 12, 29), *["#N/A"] * 8],
    [EARLIER, None, None, None, None, -1.5, -1, -0.7, "#N/A"],
    [EVE, None, 4, 4.1, 4.2, 4.3, 4.5, 4.55, 4.6],
    [TODAY],
    [date(2026, 1, 2), 5, 5, 5, 5, 5, 5, 5, 5],
]


def yearly(*forces):
    return [100 * (math.exp(each / 100) - 1) for each in forces]


# Each year's force is its term × its spot rate, less that of the year before.
ON_EVE, ON_EARLIER = yearly(4, 4.4, 5.1, 4.9), yearly(-1.5, -1.5, 0)


def write_bank(path, days=DAYS, name="4. spot curve", title="UK implied real spot curve"):
    def sheet(words):
        return [[None, words], [], ["Maturity"], ["years:", *TERMS], *days]

    sheets = {
        "info": [["Made-up yield curves"]],
        "2. fwd curve": sheet("UK instantaneous implied real forward curve"),
        "3. spot, short end": sheet(f"{title}, short end"),
        name: sheet(title),
    }
    return write_xlsx(path, **sheets)


def read(path, today=TODAY, **keys):
    link = LinkedRate(file=path.name, **keys)
    book, problems = read_rates({"it": link}, today, FileStore(path.parent))
    return book, " | ".join(each.message for each in problems)


def csv(folder, text):
    (folder / "a.csv").write_text(text.replace("|", "\n"))
    return folder / "a.csv"


def scheme(folder, rate):
    financial = {"post_retirement_interest": "it"}
    top = {"rates": {"it": rate}}
    return build(folder, "pensioners", person(70, PEN=1000), top, financial=financial)


@pytest.fixture
def bank(tmp_path):
    return write_bank(tmp_path / "bank.xlsx")


@pytest.mark.parametrize(("keys", "forwards"), [({}, ON_EVE), ({"date": EARLIER}, ON_EARLIER)])
def test_a_linked_file_equals_its_twin_written_out(bank, keys, forwards):
    linked = scheme(bank.parent, {"file": bank.name, "margin": 1, **keys})
    twin = scheme(bank.parent / "twin", [each + 1 for each in forwards])
    assert value(linked).past_service == approx(value(twin).past_service, rel=1e-10)
    of_rates = [each.check for each in linked.problems if each.key[:1] == ("rates",)]
    assert of_rates == ["curve_of_other_kind"]  # It discounts at a real yield.


@pytest.mark.parametrize("name", ["4. spot curve", "4.  real spot curve", "2. spot curve"])
def test_what_was_read_is_recorded(tmp_path, name):
    book, said = read(write_bank(tmp_path / "a.xlsx", name=name, title="Spot"))
    used = book.filed_as["it"]
    assert (used.sheet, used.read_as, used.date, said) == (name, "continuous_spot", EVE, "")
    assert book.filed_on == {"it": EVE}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"sheet": "Gilts"}, "no sheet called 'Gilts'. There are: info, 2. fwd curve"),
        ({"sheet": "2. fwd curve"}, "instantaneous"),
        ({"sheet": "3. spot, short end"}, "only the first years"),
        ({"date": TODAY}, "no curve for 01/01/2026. The file has 3, from 30/12/2025 to 02/01/2026"),
        ({"today": date(2025, 12, 29)}, "on or before the valuation date, 29/12/2025. The file"),
        ({"today": date(2026, 1, 10)}, "for 02/01/2026, and the valuation date is 10/01/2026"),
        ({"fractions": True}, "reach 4.6, which as a fraction is 460%"),
        ({"read_as": "spot"}, "is compounded continuously, but"),
    ],
)
def test_a_fault_says_what_was_found(bank, keys, cause):
    assert cause in read(bank, **keys)[1]


def test_a_curve_a_week_old_or_chosen_by_date_is_not_queried(bank):
    assert read(bank, date(2026, 1, 9))[1] == read(bank, date(2027, 1, 1), date=EVE)[1] == ""


def test_the_banks_rates_near_zero_are_still_per_cent(tmp_path):
    book, said = read(write_bank(tmp_path / "a.xlsx", [[EVE, *[0.05] * 8]]))
    assert (book.filed["it"], said) == (approx(yearly(0.05) * 4), "")


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Term,30/12/2025,31/12/2025,02/01/2026|1,9,4,9|2,9,5,9", {}),
        ("Date,1Y,2Y|12/31/2025,4,5|12/30/2025,9,9", {}),
        ("years:,1,2|30 Dec 25,9,9|31 Dec 25,4,5", {}),
        ("years:,1,2|46021,9,9|46022,4,5", {}),
        ("Tenor,31-Dec-2025|12M,4|24 months,5", {}),
        ("Date,Term,Rate|2025-12-31,1,4|2025-12-31,2,5|2026-01-02,1,9|2026-01-02,2,9", {}),
        ("Term,A 31/12/2025,B 31/12/2025,B 02/01/2026|1,9,4,9|2,9,5,9", {"column": "B"}),
    ],
)
def test_layouts_of_dated_curves(tmp_path, text, keys):
    book, said = read(csv(tmp_path, text), read_as="forward", **keys)
    assert (book.filed, book.filed_on, said) == ({"it": (4, 5)}, {"it": EVE}, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Term,Rate|1,4|2,5", "whether these are forward or spot"),
        ("Term,Spot A,Spot B|1,4,4|2,5,5", "choose a curve to read: Spot A, Spot B"),
        ("Term,Spot|1,0.04|2,0.05", "no rate is above 0.05"),
        ("Spot|years:,1,2|31/12/2025,4,5|31/12/2025,4,6", "different curves for 31/12/2025"),
        ("Spot|years:,1,2|30/12/2025,4,5|32/12/2025,4,6", "'32/12/2025' is not a date"),
        ("Spot|years:,1,2,3|31/12/2025,4,#N/A,5", "expected term 2 but found 3"),
        ("Spot|years:,1,2,3|31/12/2025,4,5,#VALUE!", "has #VALUE! cells"),
        ("Spot|years:,1,2|12/01/2025,4,5|12/02/2025,4,5|12/03/2025,4,5", "the month first"),
    ],
)
def test_what_the_file_leaves_open_is_not_guessed(tmp_path, text, cause):
    assert cause in read(csv(tmp_path, text))[1]


def test_a_column_for_each_country(tmp_path):
    rows = [
        ["Main menu", "Euro", "Norway", "Turkey", "United Kingdom"],
        [None, *(f"{code}_31_12_2025_SWP_LLP_20" for code in ("EUR", "NO", "TR", "GB"))],
        ["LLP", 20, 10, 9, 50],
        [1, 0.02, 0.03, 0.3, 0.04],
        [2, 0.02, 0.03, 0.3, 0.05],
    ]
    path = write_xlsx(tmp_path / "a.xlsx", Menu=[["Curves"]], RFR_spot_no_VA=rows)
    link = preview(path, True, Choices(), TODAY, Progress()).link
    book, said = read(path, **link)
    assert book.filed["it"] == approx((4, 100 * (1.05**2 / 1.04 - 1)))
    assert (book.filed_on, said) == ({"it": EVE}, "")
    assert "look like fractions" in read(path, column="Turkey")[1]


def test_of_two_sheets_of_curves_neither_is_assumed(tmp_path):
    rows = [["Term", "Spot"], [1, 4], [2, 5]]
    path = write_xlsx(tmp_path / "a.xlsx", Notes=[["None"]], Base=rows, Up=rows)
    assert read(path)[1] == "choose a sheet to read: Base, Up"


def test_an_edit_does_not_read_the_file_again(bank, monkeypatch):
    first = scheme(bank.parent, {"file": bank.name})
    monkeypatch.delattr(store, "read_curve_sheet")
    document = with_value(first.document, ("valuation_date",), EARLIER)
    edited = assemble(document, FileStore(bank.parent, first.files))
    assert edited.sets.rates["it"] == approx(ON_EARLIER)


def test_a_changed_file_outdates_a_run_but_not_its_what_ifs(bank):
    old = scheme(bank.parent, {"file": bank.name})
    assert not old.files_have_changed()
    write_bank(bank, [[EVE, *[0] * 8]])
    assert old.files_have_changed()
    pinned = assemble(old.document, FileStore(bank.parent, old.files, pinned=True))
    assert pinned.sets.rates["it"] == approx(ON_EVE)
    (step,) = compare(old, assemble(old.document, FileStore(bank.parent, old.files))).steps
    assert step.change == approx(10_000 - value(old).past_service)


def test_a_link_survives_saving_elsewhere(bank):
    old = scheme(bank.parent, {"file": bank.name})
    moved = relinked(old.document, old.settings, bank.parent, bank.parent / "next")
    assert moved["rates"]["it"] == {"file": "../bank.xlsx"}


def test_a_faulty_day_is_raised_or_set_aside(tmp_path):
    csv(tmp_path, "Forward|years:,1,2,3|30/12/2025,4,,5|31/12/2025,4,5,6")
    details, faults = (FileStore(tmp_path), LinkedRate(file="a.csv")), {}
    assert daily_curves(*details, faults) == {EVE: (4, 5, 6)} and list(faults) == [EARLIER]
    with pytest.raises(InputError, match="row 3: expected term 2"):
        daily_curves(*details)


_DAY = st.tuples(st.integers(1, 9), st.integers(12, 20), st.integers(-300, 900), st.integers(-9, 9))


@settings(REPEATABLE, max_examples=25)
@given(st.dictionaries(st.integers(0, 9000), _DAY, min_size=1, max_size=6))
def test_each_days_forwards_compound_back_to_its_spot_rates(days):
    """A day's terms run between two counts of half years, and its rates lie on a line."""
    lines, spots = (
        ["UK nominal spot curve", "years:," + ",".join(f"{n / 2}" for n in range(1, 21))],
        {},
    )
    for back, (first, last, level, slope) in days.items():
        rates = {n: (level + slope * n) / 100 for n in range(first, last + 1)}
        spots[day := EVE - timedelta(back)] = rates
        lines.append(
            f"{day}," + ",".join(f"{rates[n]}%" if n in rates else "" for n in range(1, 21))
        )
    found = CurveSheet(read_text("\n".join(lines).encode(), "a.csv")).daily(LinkedRate(file="a"))
    assert list(found) == sorted(spots)
    for day, rates in spots.items():
        assert len(found[day]) == max(rates) // 2
        for year in range(1, len(found[day]) + 1):
            grown = math.prod(1 + each / 100 for each in found[day][:year])
            assert grown == approx(
                math.exp(year * rates[max(2 * year, min(rates))] / 100), abs=1e-8
            )
