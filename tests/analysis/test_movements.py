"""Matching two sets of members, and the queries that come of it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from superval_gui import InputError, movements
from tests.analysis.pairs import MODULES, pair
from tests.builders import REPEATABLE, active, person, years_ago


def worker(name, **data):
    return active(50, 10, NAME=name) | data


def paid(name, age=70, **data):
    return person(age, NAME=name, PEN=1000, MEMORSP="M") | data


def deferred(name, **data):
    return person(50, NAME=name, PEN=1000) | data


def used(found):
    return {m: {line: n for line, n in each.items() if n} for m, each in found.counts.items()}


def asked(found):
    return sorted(zip(found.queries["name"], found.queries["query"]))


OLD = {
    "actives": [worker(name) for name in ("Stays", "Leaves", "Retires", "Goes")],
    "deferreds": [deferred("Waits"), deferred("Starts"), deferred("Transfers")],
    "pensioners": [paid("Lives"), paid("Dies")],
}
NEW = {
    "actives": [worker("Joins", DJF=years_ago(-1)), worker("Stays")],
    "deferreds": [deferred("Leaves"), deferred("Waits")],
    "pensioners": [
        paid("Widow", MEMORSP="S"),
        paid("Lives"),
        paid("Starts", 50),
        paid("Retires", 50),
    ],
}


def test_the_table_and_the_members_behind_each_cell(tmp_path):
    found = movements(*pair(tmp_path, OLD, NEW))
    assert used(found) == {
        "actives": {"opening": 4, "new_entrants": 1, "withdrawals": -1, "retirements": -1}
        | {"other_exits": -1, "closing": 2},
        "deferreds": {"opening": 3, "withdrawals": 1, "retirements": -1, "other_exits": -1}
        | {"closing": 2},
        "pensioners": {"opening": 2, "retirements": 2, "deaths": -1, "new_dependants": 1}
        | {"closing": 4},
    }
    assert list(found.members("retirements", "pensioners")["name"]) == ["Retires", "Starts"]
    assert list(found.members("retirements", "deferreds")["name"]) == ["Starts"]
    assert list(found.members("closing", "actives")["name"]) == ["Stays", "Joins"]
    assert asked(found) == [("Goes", "vanished"), ("Transfers", "vanished")]
    assert "a missing pensioner is taken to have died" in found.assumed


def test_a_file_of_exits_tells_them_apart(tmp_path):
    exits = (
        "Member ref,Date of exit,Exit reason\nGoes,01/03/2026,Left service\n"
        "Goes,01/02/2026,Died in service\nDies,01/06/2026,Trivial commutation\n"
        "Transfers,01/06/2026,Abducted\nLives,01/06/2026,Death\nStranger,01/06/2026,Refund\n"
    )
    found = movements(*pair(tmp_path, OLD, NEW, exits=exits))
    assert list(found.members("deaths")["name"]) == ["Goes"]
    assert list(found.members("other_exits")["reason"]) == ["Abducted", "Trivial commutation"]
    assert asked(found) == [("Lives", "exit")]
    (warning,) = found.problems
    assert "the reasons 'Abducted' are not understood, so 1 member went" in warning.message


def test_a_row_from_another_period_or_under_another_name_does_not_count(tmp_path):
    exits = (
        "Name,Date,Reason\nDies,01/01/2018,Retired\nTransfers,01/06/2026,Transfer\n"
        "Transfers,01/06/2027,Died\nGose,01/06/2026,Died\n"
    )
    found = movements(*pair(tmp_path, OLD, NEW, exits=exits))
    assert list(found.members("deaths")["name"]) == ["Dies"]
    assert asked(found) == [("Dies", "exit"), ("Goes", "vanished")]
    assert "in neither set of data: 'Gose'" in found.problems[0].message


def test_the_extract_itself_may_hold_the_exits(tmp_path):
    old = {"deferreds": [deferred("Waits"), deferred("Dies")]}
    new = {"deferreds": [deferred("Waits", State="Deferred"), deferred("Dies", State="Deceased")]}
    now = {
        "data": {"deferreds_layout": {"only": {"State": ["Deferred"]}}},
        "accounts": {"exits": "deferreds.csv", "exit_reason_column": "State"},
    }
    found = movements(*pair(tmp_path, old, new, now=now))
    assert used(found) == {"deferreds": {"opening": 2, "deaths": -1, "closing": 1}}
    assert found.queries.empty and not found.problems


def test_a_widow_on_the_members_own_record_is_a_death_and_a_new_dependant(tmp_path):
    new = {"pensioners": [paid("Ref 1", 66, SEX="F", MEMORSP="S")]}
    found = movements(*pair(tmp_path, {"pensioners": [paid("Ref 1")]}, new))
    assert used(found)["pensioners"] == {
        "opening": 1,
        "deaths": -1,
        "new_dependants": 1,
        "closing": 1,
    }
    assert found.queries.empty


def test_each_kind_of_query(tmp_path):
    steady = [paid(f"Steady {at}") for at in range(6)]
    old = {
        "actives": [worker("Paid"), worker("Served")],
        "pensioners": [*steady, paid("Sex"), paid("Born"), paid("Frozen"), paid("Back", 50)],
    }
    risen = [each | {"PEN": 1080} for each in steady]
    new = {
        "actives": [worker("Paid", SAL=600_000), worker("Served", DJF=years_ago(12))],
        "deferreds": [deferred("Back"), deferred("Found")],
        "pensioners": [
            *risen,
            paid("Sex", SEX="F", PEN=1080),
            paid("Born", 71, PEN=1080),
            paid("Frozen"),
        ],
    }
    found = movements(*pair(tmp_path, old, new))
    assert asked(found) == [
        ("Back", "impossible_move"),
        ("Born", "date_of_birth"),
        ("Found", "appeared"),
        ("Frozen", "pension"),
        ("Paid", "salary"),
        ("Served", "other_data"),
        ("Sex", "sex"),
    ]
    rows = found.queries.set_index("name")
    assert rows.loc["Frozen", "detail"] == "−7.4% from the £1,080.00 expected"
    assert list(rows.loc["Born", ["was", "now"]]) == ["01/01/1956", "01/01/1955"]
    wider = movements(*pair(tmp_path, old, new, now={"accounts": {"tolerance": 8}}))
    assert ("Frozen", "pension") not in asked(wider)


def test_a_repeated_name_gives_both_its_places(tmp_path):
    new = {"deferreds": [deferred("Waits"), deferred("Twice")], "pensioners": [paid("Twice")]}
    with pytest.raises(
        InputError, match=r"pensioners.csv, row 2: 'Twice' is also in deferreds.csv, row 3"
    ):
        movements(*pair(tmp_path, OLD, new))
    with pytest.raises(InputError, match=r"in the previous valuation: pensioners.csv, row 2"):
        movements(*pair(tmp_path, new, OLD))


def test_blank_names_and_grouped_rows_cannot_be_matched(tmp_path):
    lenient = {"data": {"leave_out_errors": True}}
    with pytest.raises(InputError, match=r"row 3: this member has no name"):
        movements(*pair(tmp_path, OLD, {"pensioners": [paid("Lives"), paid("")]}, now=lenient))
    with pytest.raises(InputError, match=r"row 2: this row stands for a group"):
        movements(*pair(tmp_path, OLD, {"pensioners": [paid("Lives", NOM=3)]}))


def test_references_written_another_way_give_a_warning(tmp_path):
    old, new = (
        {"pensioners": [paid(form.format(at)) for at in range(4)]} for form in ("{:03}", "{}")
    )
    assert (
        "only 0 of the previous valuation's 4"
        in movements(*pair(tmp_path, old, new)).problems[0].message
    )


@REPEATABLE
@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), max_size=12))
def test_every_table_adds_up_and_agrees_with_its_members(tmp_path_factory, places):
    """3 is no module."""
    makers, places = (worker, deferred, paid), [(0, 1), *places]
    old, new = (
        {
            module: rows
            for at, (module, make) in enumerate(zip(MODULES, makers))
            if (rows := [make(f"M{n}") for n, each in enumerate(places) if each[end] == at])
        }
        for end in (0, 1)
    )
    found = movements(*pair(tmp_path_factory.mktemp("pair"), old, new))
    for module, lines in found.counts.items():
        assert (lines["opening"], lines["closing"]) == tuple(
            len(it.get(module, ())) for it in (old, new)
        )
        assert sum(lines.values()) == 2 * lines["closing"]
        assert all(len(found.members(line, module)) == abs(n) for line, n in lines.items())
