"""The valuation report in Word and as a PDF, and the workbook's first page beside them."""

import re
import subprocess
import sys
import zipfile

import docx
import openpyxl
import pypdf
import pytest

from superval_gui import (
    Cancelled,
    InputError,
    Progress,
    load_scheme,
    plan_funding,
    value,
    write_report,
)
from superval_gui.basis.acceptances import accepting
from superval_gui.basis.storage import document_text, read_document
from superval_gui.cli import main
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import basis, person, write_scheme
from tests.reports.test_period import write_two

KINDS = ("docx", "pdf")
HOSTILE = "=<b>Bold</b> & <font size=40> Łódź 李"


def text_of(path):
    if path.suffix == ".pdf":
        text = " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    else:
        parts = docx.Document(path).iter_inner_content()
        text = " ".join(
            " ".join(cell.text for row in it.rows for cell in row.cells)
            if hasattr(it, "rows")
            else it.text
            for it in parts
        )
    return re.sub(r"\s+", " ", text)


def headings(path):
    found = (each for each in docx.Document(path).paragraphs if each.style.name == "Heading 1")
    return [each.text.split(". ", 1)[1] for each in found]


def written(scheme, folder):
    outputs = [part for kind in KINDS for part in ("--output", str(folder / f"report.{kind}"))]
    assert main(["report", str(scheme), *outputs, "--excel", str(folder / "results.xlsx")]) == 0
    return folder


def cover_of(folder):
    sheet = openpyxl.load_workbook(folder / "results.xlsx", data_only=True).worksheets[0]
    return {row[0]: row[1] for row in sheet.values}


def pensioners(folder, **top):
    """£1,000 a year for the ten birthdays from 70 to 79."""
    document = {"pensioners": [basis("pensioners")]} | top
    return write_scheme(folder, document, pensioners=[person(70, PEN=1000)])


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return written("example", tmp_path_factory.mktemp("example"))


def test_each_headline_figure_is_the_results_in_all_three(example):
    scheme = load_scheme(EXAMPLE_SCHEME)
    result, assets, cover = value(scheme), scheme.settings.assets, cover_of(example)
    by_module = result.members.groupby("module", observed=True)["past_service"].sum()
    pounds = {module.capitalize(): each for module, each in by_module.items()} | {
        "Past service liability": result.past_service,
        "Assets": assets,
        "Deficit": result.past_service - assets,
    }
    rate = result.total("future_service") / result.total("pv_1pct_salary") / 100
    shares = {"Funding level": assets / result.past_service, "Standard contribution rate": rate}
    assert {label: cover[label] for label in pounds | shares} == pytest.approx(
        pounds | shares, rel=1e-12
    )
    for kind in KINDS:
        text = text_of(example / f"report.{kind}")
        for label, amount in pounds.items():
            assert re.search(rf"{label} ([\d,]+ )?£{amount:,.0f} ", text), (kind, label)
        assert f"Funding level {shares['Funding level']:.1%}" in text
        assert f"cost {rate:.2%} of pay" in text
        assert f"pays £{plan_funding(scheme).recovery_payment:,.0f} a year" in text


def test_the_example_has_every_section_and_no_warning(example):
    assert headings(example / "report.docx") == [
        "Headline results",
        "Membership and data",
        "Benefits",
        "Assumptions",
        "Change since the previous valuation",
        "Sensitivities",
        "Maturity and the recovery plan",
        "GMP equalisation",
        "Section 179",
        "Status of this report",
    ]
    text = text_of(example / "report.pdf")
    assert "Discount rate before retirement Gilts + 1.5%" in text and "no certification" in text
    assert re.search(r"Barber window 17/05/1990 to 01/01/1995 1/60 of final pay 60 ", text)


def test_pensioners_with_no_assets_have_only_what_was_run(tmp_path):
    folder = written(pensioners(tmp_path), tmp_path)
    assert headings(folder / "report.docx") == [
        "Headline results",
        "Membership and data",
        "Benefits",
        "Assumptions",
        "Sensitivities",
        "Warnings",
        "Status of this report",
    ]
    assert cover_of(folder)["Past service liability"] == 10_000
    for kind in KINDS:
        text = text_of(folder / f"report.{kind}")
        assert "are valued at £10,000." in text and "covers 1 pensioner." in text
        assert not re.search(
            "[Ff]unding level|[Aa]ctive|before retirement|future service|\\bnan", text
        )


@pytest.mark.parametrize(
    ("top", "said"),
    [
        (
            {"assets": 12_000},
            ["a surplus of £2,000, and a funding level of 120.0%", "no recovery plan is needed"],
        ),
        (
            {"assets": 9000},
            ["a deficit of £1,000", "No recovery plan has been set for the deficit of £1,000"],
        ),
        (
            {"assets": 9000, "funding": {"recovery_years": 2, "expense_reserve": 200}},
            [
                "with it there is a deficit of £1,200",
                "pays £600 a year. It removes the deficit in 2 years, by 01/01/2028",
            ],
        ),
    ],
)
def test_the_sentences_follow_the_figures(tmp_path, top, said):
    assert write_report(load_scheme(pensioners(tmp_path, **top)), tmp_path / "r.docx") == []
    assert all(each in text_of(tmp_path / "r.docx") for each in said)


def test_the_duration_names_the_scenario_that_it_is_on(tmp_path):
    scenarios = [{"name": "Low", "discount_shift": -1}, {"name": "Fixed", "discount_shift": 1}]
    funding = {"low_dependency": "Low", "maturity": "Fixed"}
    scheme = pensioners(tmp_path, assets=1e6, scenarios=scenarios, funding=funding)
    write_report(load_scheme(scheme), tmp_path / "report.docx")
    assert "liabilities, on the scenario 'Fixed', is" in text_of(tmp_path / "report.docx")


def test_a_run_that_cannot_be_made_is_left_out_and_said_to_be(tmp_path):
    _, new = write_two(tmp_path, contributions=None)
    (warning,) = write_report(load_scheme(new), tmp_path / "r.docx")
    assert "leaves out the analysis of surplus" in warning.message
    text = text_of(tmp_path / "r.docx")
    assert "Change since" not in text and "Deaths −1" in text


def test_a_scenario_is_valued_and_named(tmp_path):
    top = {"assets": 9000, "scenarios": [{"name": "Longer", "age_rating": -1}]}
    write_report(load_scheme(pensioners(tmp_path, **top)), tmp_path / "r.pdf", scenario="Longer")
    text = text_of(tmp_path / "r.pdf")
    assert (
        "are valued at £11,000." in text and "Scenario 'Longer'" in text and "£10,000" not in text
    )


def test_users_text_stays_text_and_accepted_warnings_have_their_reasons(tmp_path):
    pensions = [{"name": HOSTILE + "\x07", "item": "PEN"}]
    document = {"name": HOSTILE, "pensioners": [basis("pensioners", pensions=pensions)]}
    rows = [person(70, PEN=1000, BONUS_PENSION=50)]
    path = write_scheme(tmp_path, document, pensioners=rows)
    warning = next(each for each in load_scheme(path).problems if each.column)
    accepted = accepting(read_document(path)[0], [warning], "Paid by <i>the insurer</i>")
    path.write_text(document_text(accepted), encoding="utf-8")
    folder = written(path, tmp_path)
    for kind in KINDS:
        text = text_of(folder / f"report.{kind}")
        assert text.count(HOSTILE[:-2]) >= 2 and "Paid by <i>the insurer</i>" in text
    assert "李" in text_of(folder / "report.docx")
    title = openpyxl.load_workbook(folder / "results.xlsx").worksheets[0]["A1"]
    assert (title.value, title.data_type) == (HOSTILE, "s")


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_or_cancelled_report_leaves_the_old_file_whole(tmp_path, monkeypatch, kind):
    scheme, path = load_scheme(pensioners(tmp_path)), tmp_path / f"report.{kind}"
    path.write_text("Signed last year")
    progress = Progress(lambda done, _: done > 0.9 and progress.cancel())
    with pytest.raises(Cancelled):
        write_report(scheme, path, progress)
    monkeypatch.setattr("superval_gui.reports.written.blocks.Table.widths", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        write_report(scheme, path)
    assert path.read_text() == "Signed last year" and not list(tmp_path.glob(".*"))


def test_other_kinds_of_file_and_the_schemes_own_are_refused(tmp_path, capsys):
    path = pensioners(tmp_path, accounts={"exits": "exits.pdf"})
    with pytest.raises(InputError, match=r"must end in \.docx for Word, or in \.pdf"):
        write_report(load_scheme(path), tmp_path / "report.doc")
    assert main(["report", str(path), "--output", str(tmp_path / "exits.pdf")]) == 1
    assert "the scheme names this file" in capsys.readouterr().err


def test_its_libraries_wait_for_a_report_which_needs_no_window(tmp_path):
    program = (
        "import sys, superval_gui as s, superval_gui.cli\n"
        "names = 'docx', 'matplotlib', 'reportlab', 'PySide6'\n"
        "def loaded(): print([it for it in names if it in sys.modules])\n"
        "scheme = s.load_scheme(sys.argv[1]); s.value(scheme); loaded()\n"
        "s.write_report(scheme, sys.argv[2]); loaded()"
    )
    arguments = [sys.executable, "-c", program, pensioners(tmp_path), tmp_path / "r.pdf"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["[]", "['docx', 'matplotlib', 'reportlab']"]


def test_the_window_starts_without_loading_the_analyses():
    code = "import sys, superval_gui.ui.app; sys.exit('superval_gui.interface' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_workbook_opens_on_one_page_then_contents_and_ends_on_fingerprints(example):
    book = openpyxl.load_workbook(example / "results.xlsx")
    cover, contents, *others = book.worksheets
    assert cover.page_setup.fitToHeight == 1 and cover.print_area
    assert "ingerprint" not in str(list(cover.values)) and "Basis fingerprint" in str(
        list(others[-1].values)
    )
    drawing = zipfile.ZipFile(example / "results.xlsx").read("xl/drawings/drawing1.xml")
    assert drawing.count(b"<c:chart ") == 2
    links = {row[0].hyperlink.location: row[1].value for row in contents.iter_rows(min_row=3)}
    assert list(links) == [f"'{each.title}'!A1" for each in (cover, *others)] and all(
        links.values()
    )
    assert {(it.page_setup.scale, it.sheet_properties.pageSetUpPr.fitToPage) for it in others} == {
        (80, None)
    }
    assert "£" in cover["B7"].number_format and "£" in book["Members"]["F2"].number_format
