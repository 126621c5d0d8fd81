import tomllib
from dataclasses import replace

import pytest

from superval_gui.basis.acceptances import accepting, parse_acceptances, with_reasons, withdrawn
from superval_gui.basis.differences import differences
from superval_gui.basis.editing import with_value
from superval_gui.basis.references import renamed
from superval_gui.basis.storage import document_text
from superval_gui.cli import main
from superval_gui.problems import Problem
from superval_gui.reports.as_run import basis_fingerprint
from superval_gui.scheme import FileStore, inspect, load_scheme

from ..builders import basis, person, write_scheme

REASON = 'The "GMP" is already revalued'


@pytest.fixture
def scheme(tmp_path):
    bases = [basis("deferreds", name=name, categories=[name]) for name in "AB"]
    rows = [person(50, CAT=name, PEN=100, GMP0=10) for name in "AB"]
    return load_scheme(write_scheme(tmp_path, {"deferreds": bases}, deferreds=rows))


def warned(scheme, check="gmp_not_revalued"):
    return [each for each in scheme.problems if each.check == check]


def reasons(scheme):
    return {scheme.settings.deferreds[each.key[1]].name: each.accepted for each in warned(scheme)}


@pytest.fixture
def accepted(scheme):
    return scheme.revised(accepting(scheme.document, warned(scheme)[:1], REASON))


def test_an_acceptance_covers_one_check_in_one_place(accepted):
    assert reasons(accepted) == {"A": REASON, "B": ""}
    assert sum(bool(each.accepted) for each in accepted.problems) == 1


def test_it_follows_a_basis_that_is_moved_and_renamed(accepted):
    document = renamed(accepted.document, accepted.settings, ("deferreds", 0), "Works")
    document = with_value(document, ("deferreds",), document["deferreds"][::-1])
    assert reasons(accepted.revised(document)) == {"B": "", "Works": REASON}


def test_it_changes_no_fingerprint_or_comparison_and_can_be_withdrawn(scheme, accepted):
    assert basis_fingerprint(accepted) == basis_fingerprint(scheme)
    assert differences(scheme.document, accepted.document) == []
    assert withdrawn(accepted.document, warned(accepted)) == scheme.document


def test_it_is_saved_and_printed_under_any_file_name(accepted, tmp_path, capsys):
    text = document_text(accepted.document, (tmp_path / "scheme.toml").read_text())
    assert tomllib.loads(text) == accepted.document and "[[accepted_warnings]]" in text
    (tmp_path / "other.toml").write_text(text, encoding="utf-8")
    assert main(["value", str(tmp_path / "other.toml")]) == 0
    (line,) = [each for each in capsys.readouterr().err.splitlines() if REASON in each]
    assert line.startswith("accepted: other.toml, deferreds[1].legislation.gmp_revaluation")


def test_another_member_with_no_benefit_brings_the_warning_back(tmp_path):
    def with_pensions(*pensions, **top):
        rows = [person(70, PEN=each) for each in pensions]
        document = {"pensioners": [basis("pensioners")], **top}
        return load_scheme(write_scheme(tmp_path, document, pensioners=rows))

    first = with_pensions(1, 0)
    entries = accepting(first.document, warned(first, "no_benefit"), "Commuted")
    top = {"accepted_warnings": entries["accepted_warnings"]}
    assert warned(with_pensions(1, 0, 1, **top), "no_benefit")[0].accepted == "Commuted"
    assert warned(with_pensions(1, 0, 0, **top), "no_benefit")[0].accepted == ""


def test_a_warning_about_a_column_is_accepted_whatever_its_wording_but_an_error_never():
    problem = Problem("not valued", False, "a.csv", module="actives", column="AVC", check="unused")
    document = accepting({}, [problem], "Insured")
    later = [
        replace(problem, message="other words", file="b.csv"),
        replace(problem, column="Bonus"),
        replace(problem, module="deferreds"),
        replace(problem, is_error=True),
    ]
    found = with_reasons(later, document, parse_acceptances(document["accepted_warnings"]))
    assert [each.accepted for each in found] == ["Insured", "", "", ""]


@pytest.mark.parametrize(
    ("entries", "said"),
    [
        ("all", "expected a list of sections"),
        ([3], "accepted warning 1 must be a section"),
        ([{"check": "x", "reason": " "}], "accepted warning 1 needs a reason"),
        ([{"check": "x", "reasn": "y"}], "Did you mean 'reason'?"),
        ([{"check": "x", "reason": "y", "place": [1]}], "a list of names for its place"),
    ],
)
def test_a_faulty_acceptance_is_an_error(scheme, tmp_path, entries, said):
    found = inspect(scheme.document | {"accepted_warnings": entries}, FileStore(tmp_path))
    (error,) = [each for each in found.problems if each.is_error]
    assert said in error.message and error.key == ("accepted_warnings",)
