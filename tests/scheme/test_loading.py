import os

import pytest

from superval_gui import InputError, load_scheme, value
from superval_gui.scheme import FileStore, inspect

from ..files.support import write_csv
from .support import ACTIVES, TEXT, document, errors, inspected, only, warnings


def saved(folder, text, encoding="utf-8"):
    (folder / "scheme.toml").write_bytes(text.encode(encoding))
    return folder / "scheme.toml"


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scheme_saved_by_notepad_opens(tmp_path, encoding, newline):
    path = saved(tmp_path, f'name = "Café £"\n{TEXT}'.replace("\n", newline), encoding)
    assert load_scheme(path).document == document({"name": "Café £"})


def test_a_newer_format_is_refused_by_name_before_its_new_keys(tmp_path):
    with pytest.raises(InputError) as refusal:
        load_scheme(saved(tmp_path, f"format = 2\nnovelty = 1\n{TEXT}"))
    assert "scheme.toml, format: this file is in format 2" in str(only(refusal.value.problems))


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        (r'data.actives = "C:\data\a.csv"', "with / in place of"),
        ("name = “Ours”", "straight quotation marks"),
        ("name =\u00a0'Ours'", "no-break space"),
        ("assets = 4.5%", "without its % sign"),
        ("day = 31/03/2026", "Write a date as 2026-03-31"),
    ],
)
def test_broken_toml_gives_the_line_and_the_likely_cause(tmp_path, line, hint):
    with pytest.raises(InputError, match=f"line 2.*{hint}"):
        load_scheme(saved(tmp_path, f"# Ours\n{line}\n{TEXT}"))


def test_a_file_is_read_again_only_when_it_has_changed(tmp_path):
    first = inspected(tmp_path, actives=ACTIVES)
    again = inspect(first.document, FileStore(tmp_path, first.files))
    assert again.sheets["actives"] is first.sheets["actives"]
    write_csv(tmp_path / "actives.csv", ACTIVES[:2])
    assert len(inspect(first.document, FileStore(tmp_path, first.files)).members["actives"]) == 1
    assert len(first.revised(first.document).members["actives"]) == 2


def test_a_loaded_scheme_is_valued_without_its_files(tmp_path):
    scheme = inspected(tmp_path, actives=ACTIVES)
    (tmp_path / "actives.csv").unlink()
    assert value(scheme).past_service > 0


def test_a_link_written_on_windows_works_anywhere(tmp_path):
    (tmp_path / "data").mkdir()
    write_csv(tmp_path / "data" / "a.csv", ACTIVES)
    assert len(inspected(tmp_path, {"data.actives": "data\\a.csv"}).members["actives"]) == 2


def test_replacement_data_is_found_from_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "scheme").mkdir()
    path = saved(tmp_path / "scheme", TEXT)
    write_csv(tmp_path / "new.csv", ACTIVES)
    monkeypatch.chdir(tmp_path)
    assert len(load_scheme(os.fspath(path), {"actives": "new.csv"}).members["actives"]) == 2


def test_faults_in_settings_tables_and_data_come_together(tmp_path):
    changes = {"actives.0.main.guarantee_years": -1, "tables.mine.file": "gone.csv"}
    found = errors(inspected(tmp_path, changes, actives=[*ACTIVES, ["C", "X", *ACTIVES[1][2:]]]))
    places = ["actives[1].main.guarantee_years", "tables.mine.file", "row 4, column SEX"]
    assert len(found) == 3
    assert all(place in error for place, error in zip(places, found))


def test_a_table_in_per_cent_is_refused_as_probabilities(tmp_path):
    changes = {
        "tables.mine": {"first_age": 20, "values": [0.5, 15]},
        "actives.0.demographic.withdrawal.male": "mine",
    }
    assert "has 15 at age 21" in only(errors(inspected(tmp_path, changes)))


def test_a_library_table_of_something_else_is_doubted_as_mortality(tmp_path):
    # Table 900 is projection scale A.
    scheme = inspected(tmp_path, {"mortality_rates.old.table": "soa:900"})
    assert "not of mortality" in only(warnings(scheme))
