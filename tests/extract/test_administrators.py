"""Extracts as administrators write them. Each total was added up from the rows by hand."""

import pandas as pd
import pytest

from superval_gui.extract.statuses import named_in
from superval_gui.extract.wording import wording_of
from superval_gui.reports.reconciliation import reconciliation_grids
from tests.extract.layouts import write_csv
from tests.extract.test_plan import column, pensioners, planned, roles, scheme_of

SECTIONS = """Ref|Sex|Date of birth|Date left|Annual pension
Deferred members||||
D1|M|15/01/1966|30/06/2004|3000.50
D2|F|22/03/1968|31/03/2008|1999.50
Sub-total||||5000.00
Pensioners||||
P1|M|18/07/1950|18/07/2015|8000.25
P2|F|30/11/1952|30/11/2012|4999.75
Sub-total||||13000.00"""
TRANCHES = """Member ID|Status|Sex|DOB|Date left|Tranche|Amount|Increase|NRA
D1|Deferred|M|15/01/1968|30/06/2008|Pre 97|1200.50|Fixed 3%|60
D1|Deferred|M|15/01/1968|30/06/2008|Post 97|2000.25|RPI max 2.5%|65
D2|Deferred|F|22/03/1969|31/03/2004|Pre 97|1000.00|Fixed 3%|60
D2|Deferred|F|22/03/1969|31/03/2004|Post 97|1800.00|RPI max 2.5%|65"""


def cells(text):
    return [line.split("|") for line in text.splitlines()]


def written(folder, text):
    return [write_csv(folder / "extract.csv", cells(text))]


def valued(paths):
    """The pensions of each module, and the checks that were raised."""
    scheme = scheme_of(paths, planned(paths))
    totals = [each.split("£")[1] for each in reconciliation_grids(scheme)[0].fields[1].values]
    return totals, [each.check for each in scheme.problems if "placeholder" not in each.check]


def test_a_mainframes_abbreviations_are_understood(tmp_path):
    text = """MBR_REF|GNDR|BIRTH_DT|RET_DT|MBR_STS|PRE88GMP|PST88GMP|XS_PRE97|PST97_PEN|SPS_PEN
P1|M|19550914|20200914|P|400.10|300.20|4000.50|1000.25|2850.53
P2|F|19481123|20081123|P|299.90|199.80|2999.50|1999.75|2749.48
P3|F|19381123|19981123|DTH|100.00|100.00|500.00|50.00|375.00"""
    paths = written(tmp_path, text)
    assert valued(paths) == (["11,200.00"], ["rows_not_taken"])
    assert column(planned(paths), "PST97_PEN").terms["increase"].value == "special"


@pytest.mark.parametrize(
    ("status", "meant"),
    [
        ("Spouse of deceased member", "dependants"),
        ("Widow (death in service)", "dependants"),
        ("Deceased spouse", "none"),
        ("Death in service", "none"),
        ("TV OUT", "none"),
        ("Deferred - transferred in", "deferreds"),
        ("Pensioner, part commuted", "pensioners"),
    ],
)
def test_a_status_is_about_the_person_on_the_row(status, meant):
    assert named_in(status) == meant


@pytest.mark.parametrize(
    ("heading", "period", "year"),
    [
        ("Pension at 01/04/2026", (None, None), 2026),
        ("Pension revalued to 31/03/2026", (None, None), 2026),
        ("Pre 97 pension 2025/26", (None, 1997), 2025),
        ("Post 6 April 2016", (2016, None), None),
        ("PEN_2009_2016", (2009, 2016), None),
        ("2012-2016", (2012, 2016), None),
    ],
)
def test_the_date_of_an_amount_is_not_a_period_of_service(heading, period, year):
    assert (wording_of(heading).period, wording_of(heading).as_at) == (period, year)


@pytest.mark.parametrize(
    ("last", "this"),
    [
        ("Pension at 31/03/2025", "Pension at 31/03/2026"),
        ("Pension 2025", "Pension"),
        ("Pension", "Pension 2026"),
        ("Pension 2025", "Total pension"),
        ("Gross YTD", "Gross pension"),
    ],
)
def test_last_years_pension_is_not_added_to_this_years(last, this, tmp_path):
    amounts = {last: [5000.01, 3000.01, 2000.01], this: [5150.5, 3090.25, 2060.25]}
    assert valued(pensioners(tmp_path, amounts)) == (["10,301.00"], [])


def test_the_parts_of_a_total_are_kept_beside_last_years_figure(tmp_path):
    amounts = {"Excess": [5000.5, 3000.5, 2000], "Post 88 GMP": [500, 300, 200]}
    amounts |= {"Total pension": [5500.5, 3300.5, 2200], "Pension 2025": [5340.3, 3204.4, 2135.9]}
    assert valued(pensioners(tmp_path, amounts)) == (["11,001.00"], [])


def test_a_transfer_value_and_a_salary_are_not_pensions_and_need_no_warning(tmp_path):
    amounts = {"Pension": [900.5, 400], "CETV": [21000, 9000], "PEN_SAL": [30000.5, 20000.5]}
    paths = pensioners(tmp_path, amounts)
    assert roles(planned(paths)) == {"Pension": "pension", "CETV": "ignored", "PEN_SAL": "ignored"}
    assert valued(paths) == (["1,300.50"], [])


def test_sections_give_the_statuses(tmp_path):
    assert valued(written(tmp_path, SECTIONS)) == (["5,000.00", "13,000.00"], [])


def test_sections_that_are_all_read_as_one_module_are_reported(tmp_path):
    paths = written(tmp_path, SECTIONS)
    (survey,) = planned(paths).surveys
    assert "this is in sections" in survey.sheet.problems[0].message


def test_a_key_on_another_sheet_says_what_the_codes_mean(tmp_path):
    data = """Ref|Status|Sex|DOB|Exit date|Pension
D1|2|M|15/01/1966|30/06/2004|3000.50
P1|3|M|18/07/1950|18/07/2015|8000.25
X1|9|M|19/02/1961|30/11/1999|1234.00"""
    key = "Code|Meaning\n2|Deferred\n3|Pensioner\n9|Transferred out"
    with pd.ExcelWriter(tmp_path / "extract.xlsx") as book:
        for name, text in (("Data", data), ("Key", key)):
            pd.DataFrame(cells(text)).to_excel(book, sheet_name=name, header=False, index=False)
    assert valued([tmp_path / "extract.xlsx"]) == (["3,000.50", "8,000.25"], ["rows_not_taken"])


def test_instalments_follow_each_rows_frequency_and_the_dead_are_left_out(tmp_path):
    text = """Ref|Sex|DOB|Date retired|Date of death|Frequency|Instalment amount
P1|M|14/09/1955|14/09/2020||Monthly|500.00
P2|F|23/11/1948|23/11/2008||Quarterly|300.00
P3|M|25/01/1960|25/01/2025||Annual|1000.00
P4|F|18/07/1937|17/07/1997|15/01/2026|Monthly|250.00"""
    paths = written(tmp_path, text)
    assert valued(paths) == (["8,200.00"], ["rows_not_taken"])
    once = planned(paths).document
    assert planned(paths, once).document == once


def test_a_tranches_rows_give_its_increases_and_nra(tmp_path):
    early, late = planned(written(tmp_path, TRANCHES)).document["deferreds"][0]["pups"]
    assert (early["increase"], early["normal_retirement_age"]) == ("fixed_3", 60)
    assert late["increase"] == "peninc3" and "normal_retirement_age" not in late


def test_terms_that_differ_within_a_tranche_are_in_doubt(tmp_path):
    plan = planned(written(tmp_path, TRANCHES.replace("1000.00|Fixed 3%", "1000.00|Nil")))
    increase = column(plan, "Pre 97 (Amount)").terms["increase"]
    assert increase.is_doubtful and "Fixed 3% and Nil" in increase.why


def test_a_total_that_is_headed_pension_is_not_valued_with_its_parts(tmp_path):
    amounts = {"Pre 97": [1000.25, 400.5, 900], "Post 97": [250.5, 100, 120.25]}
    paths = pensioners(tmp_path, amounts | {"Pension": [1250.75, 500.5, 1020.25]})
    assert valued(paths) == (["2,771.50"], [])


def test_a_date_written_like_an_amount_is_not_a_pension(tmp_path):
    text = "Ref|Sex|DOB|RET_DT|Pension\nP1|M|19550914.0|20200914.0|900.50"
    assert valued(written(tmp_path, text)) == (["900.50"], [])
