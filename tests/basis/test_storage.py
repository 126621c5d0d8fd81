import re
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from superval_gui.basis.editing import with_value, without
from superval_gui.basis.storage import document_text, read_document
from superval_gui.files.atomic import write_text
from superval_gui.shipped import EXAMPLE_SCHEME

from ..reference.random_scheme import write_random_scheme

TEXT = """\
# Signed off in June
name = "Ours"  # as in the deed

[rates]
discount = 4.5  # gilts plus 1

# About A
[[actives]]
name = "A"
slices = [
  { name = "Future", accrual_divisor = 60 },  # rule 4
  # Closed in 1997
  { name = "Past", accrual_divisor = 80 },  # rule 5
]

[actives.main]
guarantee_years = 5  # of A

# About B
[[actives]]
name = "B"
main.guarantee_years = 10  # of B

# About P
[[pensioners]]
name = "P"
"""
DOCUMENT = tomllib.loads(TEXT)
A, B = DOCUMENT["actives"]


def comments(text):
    return re.findall("# (.*)", text)


def written(document, original=TEXT):
    text = document_text(document, original)
    assert tomllib.loads(text) == document
    return text


def test_an_unedited_file_is_saved_to_the_byte():
    document, text = read_document(EXAMPLE_SCHEME)
    assert document_text(document, text) == text


def test_an_edit_changes_only_its_own_value():
    assert written(with_value(DOCUMENT, ("rates", "discount"), 5)) == TEXT.replace("4.5", "5")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        (("assets",), 1e6),
        (("data", "actives"), "a.csv"),
        (("actives", 0, "name"), "Renamed"),
        (("actives", 0, "slices", 1, "accrual_divisor"), 70),
        (("actives", 0, "slices"), [*A["slices"], {"name": "New"}]),
        (("actives", 0, "categories"), ["STAFF"]),
        (("actives", 0, "financial", "salary_increase"), [3, 4]),
        (("actives", 1, "main", "in_advance"), False),
        (("deferreds",), [{"name": "D", "main": {"in_advance": False}}]),
    ],
    ids=str,
)
def test_comments_outlive_an_edit(key, value):
    assert comments(written(with_value(DOCUMENT, key, value))) == comments(TEXT)


@pytest.mark.parametrize("names", ["A", "B", "BA", "ANB", "NAB", "ABN", ""])
def test_comments_go_with_their_basis(names):
    bases = {"A": A, "B": B, "N": A | {"name": "N"}}
    own = {"A": ["About A", "rule 4", "Closed in 1997", "rule 5", "of A"], "B": ["About B", "of B"]}
    text = written(DOCUMENT | {"actives": [bases[name] for name in names]})
    kept = [comment for name in names for comment in own.get(name, [])]
    assert comments(text) == [*comments(TEXT)[:3], *kept, "About P"]
    assert all(
        f'# About {name}\n[[actives]]\nname = "{name}"' in text for name in own if name in names
    )


def test_clearing_the_last_key_of_a_section_keeps_the_other_comments():
    for position, name in enumerate("AB"):
        text = written(without(DOCUMENT, ("actives", position, "main", "guarantee_years")))
        assert comments(text) == [each for each in comments(TEXT) if each != f"of {name}"]


def test_deleting_a_slice_keeps_the_comment_on_the_other():
    assert "rule 5" in written(without(DOCUMENT, ("actives", 0, "slices", 0)))


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.text(st.sampled_from("a.\"'\\#[]= \n\r\t\x1b\x7f\0é£\u2028😀"), min_size=1, max_size=5))
def test_odd_characters_in_names_survive(name):
    document = DOCUMENT | {
        "name": name,
        "rates": {name: 1.5},
        "tables": {name: {"file": name}},
        "actives": [A | {"name": name, "categories": [name], "slices": [{"name": name}]}],
    }
    assert comments(written(document))[0] == "Signed off in June"
    written(document, "")


@pytest.mark.parametrize("seed", range(3))
def test_any_scheme_survives_saving_afresh_and_over_another(tmp_path, seed):
    document, _ = read_document(write_random_scheme(tmp_path, seed, 1))
    _, other = read_document(write_random_scheme(tmp_path, seed + 100, 1))
    for original in ("", f"# Kept\n{other}"):
        write_text(tmp_path / "saved.toml", document_text(document, original))
        found, text = read_document(tmp_path / "saved.toml")
        assert found == document
        assert text.startswith("# Kept") == bool(original)
