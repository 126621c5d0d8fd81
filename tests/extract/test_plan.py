"""What the import suggests, and what it does with the user's answers."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from superval_gui import value
from superval_gui.basis.layout import Layout
from superval_gui.basis.options import declarations
from superval_gui.basis.storage import read_document
from superval_gui.extract.plan import plan_import, sources_in
from superval_gui.extract.said import Said
from superval_gui.extract.titles import date_in
from superval_gui.extract.wording import wording_of
from superval_gui.reports.reconciliation import reconciliation_grids
from superval_gui.scheme import FileStore, assemble
from superval_gui.shipped import EXAMPLE_SCHEME, RESOURCES
from tests.extract import layouts
from tests.extract.layouts import write_csv

NEW = read_document(RESOURCES / "starters" / "scheme.toml")[0]
NEW = NEW | {"valuation_date": date(2026, 3, 31)}
WHO = ["Ref", "Sex", "Date of birth", "Date retired"]
RETIRED = [["P1", "M", "14/09/1955", "14/09/2020"], ["P2", "F", "23/11/1948", "23/11/2008"]]
RETIRED += [["P3", "M", "25/01/1960", "25/01/2025"], ["P4", "F", "17/07/1957", "17/07/2017"]]


def planned(paths, document=NEW, said=None):
    return plan_import(document, FileStore(paths[0].parent), sources_in(paths), said)


def scheme_of(paths, plan):
    assert not plan.unsettled
    return assemble(plan.document, FileStore(paths[0].parent))


def pensioners(folder, columns):
    rows = [[*who, *amounts] for who, *amounts in zip(RETIRED, *columns.values())]
    return [write_csv(folder / "pensioners.csv", [WHO + list(columns), *rows])]


def roles(plan):
    return {each.heading: each.role.value for each in plan.parts[0].columns}


def column(plan, heading):
    return next(each for each in plan.parts[-1].columns if each.heading == heading)


@pytest.mark.parametrize("layout", layouts.LAYOUTS)
def test_every_pound_is_valued_on_the_suggestions_alone(layout, tmp_path):
    paths = layout(tmp_path)
    plan = planned(paths)
    assert {name: plan.counts[name] for name in layouts.COUNTS} == layouts.COUNTS
    scheme = scheme_of(paths, plan)
    assert reconciliation_grids(scheme)[0].fields[1].values == layouts.VALUED
    raised = {each.check for each in scheme.problems if "placeholder" not in each.check}
    assert raised == ({"rows_not_taken"} if layout is layouts.one_sheet_of_codes else set())

    first = layouts.sheet_for_each_module(tmp_path)
    expected = value(scheme_of(first, planned(first))).members.set_index("name")["past_service"]
    found = value(scheme).members.set_index("name")["past_service"]
    assert found.to_dict() == pytest.approx(expected.to_dict())


@pytest.mark.parametrize("layout", layouts.LAYOUTS)
def test_importing_the_same_files_again_changes_nothing(layout, tmp_path):
    paths = layout(tmp_path)
    once = planned(paths).document
    assert planned(paths, once).document == once


def test_importing_again_keeps_dependants_whose_status_needed_no_code():
    document, folder = read_document(EXAMPLE_SCHEME)[0], EXAMPLE_SCHEME.parent
    again = planned([folder / "extract.csv"], document).document
    before, after = (assemble(each, FileStore(folder)) for each in (document, again))
    assert after.members["pensioners"].is_dependant.sum() == 50
    assert value(after).past_service == pytest.approx(value(before).past_service, rel=1e-12)


def test_the_import_can_set_every_key_of_a_layout(tmp_path):
    plans = [planned(layout(tmp_path)) for layout in layouts.LAYOUTS]
    paths = pensioners(tmp_path, {"Pension": [900, 400], "Cash": [2700.5, 1200.5]})
    (part,) = planned(paths).parts
    said = Said({part.date_order.question: "day_first", part.decimal_mark.question: "point"})
    parts = [part for plan in (*plans, planned(paths, said=said)) for part in plan.parts]
    assert {key for part in parts for key in part.layout} == set(declarations(Layout))


def test_a_new_scheme_takes_its_name_and_date_from_the_titles(tmp_path):
    paths = layouts.sheet_for_each_module(tmp_path)
    document = planned(paths, NEW | {"valuation_date": date(2027, 1, 5)}).document
    assert document["name"] == "Tin Kettle Pension Scheme"
    assert document["valuation_date"] == date(2026, 3, 31)

    later = planned(paths, document | {"valuation_date": date(2029, 3, 31)}).valuation_date
    assert later.value == date(2029, 3, 31) and "as at 31/03/2026" in later.why


def test_periods_of_service_suggest_the_statutory_terms(tmp_path):
    headings = ["Pre 97 excess", "97-05", "05-09 pension", "Post 09"]
    rows = [["Ref", "Sex", "DOB", "Date left", *headings]]
    rows += [["D1", "M", "14/09/1975", "14/09/2020", 100.5, 200.5, 400.5, 900.5]]
    pups = planned([write_csv(tmp_path / "deferreds.csv", rows)]).document["deferreds"][0]["pups"]
    assert [{key: each[key] for key in each.keys() - {"name", "item"}} for each in pups] == [
        {"holds_gmp": True, "ppf_period": "pre_97"},
        {"increase": "special", "ppf_period": "97_to_09"},
        {"increase": "peninc3", "ppf_period": "97_to_09"},
        {"increase": "peninc3", "revaluation": 2, "ppf_period": "post_09"},
    ]


def test_a_sum_is_noticed_whatever_it_is_called(tmp_path):
    amounts = {"Basic": [1000.25, 400.5, 900.1, 310.1], "Bridge": [250.5, 0, 120.2, 500.2]}
    amounts["Payable"] = [1250.75, 400.5, 1020.3, 810.3]
    plan = planned(pensioners(tmp_path, amounts))
    assert roles(plan) == {"Basic": "pension", "Bridge": "pension", "Payable": "total"}
    assert plan.document["data"]["pensioners_layout"]["totals"] == {"Payable": ["Basic", "Bridge"]}


def test_amounts_that_are_not_todays_pension_are_not_valued(tmp_path):
    amounts = {
        "Current pension": [9000.25, 4000.5],
        "Pension at retirement": [7000.1, 2500.3],
        "Tax free cash": [30000.5, 12000.5],
        "Spouse's pension": [4700.13, 2100.25],
    }
    found = roles(planned(pensioners(tmp_path, amounts)))
    assert list(found.values()) == ["pension", "ignored", "ignored", "spouse"]


def test_whether_a_pension_includes_the_gmp_is_asked_and_acted_on(tmp_path):
    paths = pensioners(tmp_path, {"Pension": [9000, 4000], "Post 88 GMP": [1000, 500]})
    plan = planned(paths)
    asked = plan.parts[0].money.includes_gmp
    assert plan.doubts == 1 and "Ask the administrator" in asked.why
    for answer, total in ((False, "£14,500.00"), (True, "£13,000.00")):
        again = planned(paths, plan.document, Said({asked.question: answer}))
        assert total in reconciliation_grids(scheme_of(paths, again))[0].fields[1].values[0]


def test_one_answer_makes_every_amount_monthly(tmp_path):
    paths = pensioners(tmp_path, {"Pre 97 pension": [500, 250], "Post 97 pension": [100, 0]})
    said = Said({planned(paths).parts[0].money.period.question: "monthly"})
    scheme = scheme_of(paths, planned(paths, said=said))
    assert "£10,200.00" in reconciliation_grids(scheme)[0].fields[1].values[0]


def test_changing_a_role_keeps_the_terms_of_the_other_tranches(tmp_path):
    paths = pensioners(tmp_path, {"Pre 97 pension": [500, 250], "Post 97 pension": [100, 0]})
    plan = planned(paths)
    plan.document["pensioners"][0]["pensions"][0]["increase"] = "peninc4"
    said = Said({column(plan, "Post 97 pension").role.question: "ignored"})
    document = planned(paths, plan.document, said).document
    (kept,) = document["pensioners"][0]["pensions"]
    assert (kept["item"], kept["increase"]) == ("Pre 97 pension", "peninc4")
    assert document["data"]["pensioners_layout"]["ignored"] == ["Post 97 pension"]


def test_a_tranche_whose_column_has_gone_is_named_before_it_is_dropped(tmp_path):
    paths = pensioners(tmp_path, {"Pre 97 pension": [500, 250], "Post 97 pension": [100, 0]})
    document = planned(paths).document
    (note,) = planned(pensioners(tmp_path, {"Pre 97 pension": [510, 255]}), document).notes
    assert "lose the tranche 'Post 97 pension'" in note


def test_a_mixed_sheet_with_no_statuses_cannot_be_split(tmp_path):
    rows = [
        ["Ref", "Sex", "DOB", "Date retired", "Salary", "Pension"],
        ["1", "M", "14/09/1975", "", 30000, ""],
        ["2", "F", "14/09/1950", "14/09/2010", "", 5000],
    ]
    (why,) = planned([write_csv(tmp_path / "all.csv", rows)]).unsettled
    assert "look like actives and some like pensioners" in why and "column of statuses" in why


@pytest.mark.parametrize(
    ("heading", "period"),
    [
        ("Pre97XS", (None, 1997)),
        ("POST_05_PEN", (2005, None)),
        ("Pension 6/4/97 to 5/4/05", (1997, 2005)),
        ("Post 97 pre 09", (1997, 2009)),
        ("Pension 2025/26", (None, None)),
        ("Pension (NRA 60)", (None, None)),
        ("LPI 2.5% pension", (None, None)),
    ],
)
def test_the_service_that_a_heading_names(heading, period):
    assert wording_of(heading).period == period


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("prestoGMPXS 0123456789/-.%_'", max_size=30))
def test_any_heading_gives_possible_years(heading):
    assert all(1970 <= year <= 2040 for year in filter(None, wording_of(heading).period))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.dates(date(1990, 1, 1), date(2060, 1, 1)),
    st.sampled_from(["%d %B %Y", "%d-%b-%Y", "%d/%m/%Y", "%Y-%m-%d"]),
)
def test_a_title_gives_the_date_of_the_data_and_not_of_the_run(day, form):
    assert date_in(["Run 14/05/2026", f"Members as at {day.strftime(form)}"]) == day


def test_each_fixed_increase_in_a_heading_gets_a_rate_and_no_other_rate_is_changed(tmp_path):
    columns = {f"Pension fixed {rate}%": [500, 250] for rate in (3, 5, 2.5)}
    start = NEW | {"rates": NEW["rates"] | {"fixed_5": 4}}
    document = planned(pensioners(tmp_path, columns), start).document
    names = [each["increase"] for each in document["pensioners"][0]["pensions"]]
    assert [document["rates"][name] for name in names] == [3, 5, 2.5]
    assert (document["rates"]["fixed_5"], document["rate_labels"][names[2]]) == (4, "Fixed 2.5%")
