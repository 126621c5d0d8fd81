import pytest

from superval_gui import InputError
from superval_gui.basis.references import relinked, renamed, users
from superval_gui.basis.settings import Settings

from ..files.support import write_csv
from ..scheme.support import ACTIVES, document, key_of


def rename(changes, item, name):
    before = document(changes)
    after = renamed(before, Settings.model_validate(before), key_of(item), name)
    assert before == document(changes)
    return after


def scenario(*changes):
    return [{"name": "S", "changes": [{"key": key.split("/"), "value": v} for key, v in changes]}]


def test_users_include_greyed_settings_and_not_other_things_of_that_name():
    changes = {"actives.0.legislation.cap_increase": "discount", "actives.0.name": "discount"}
    found = users(Settings.model_validate(document(changes)), ("rates",), "discount")
    assert [each.key[-1] for each in found] == [
        "pre_retirement_interest",
        "post_retirement_interest",
        "cap_increase",
    ]


def test_renaming_follows_one_sex_and_keeps_the_order():
    changes = {"pensioners.0.mortality.spouse": {"male": "young", "female": "old"}}
    after = rename(changes, "mortality_rates.young", "AM92 plain")
    assert list(after["mortality_rates"]) == ["AM92 plain", "old"]
    assert after["actives"][0]["mortality"]["pre_retirement"] == "AM92 plain"
    assert after["pensioners"][0]["mortality"]["spouse"] == {"male": "AM92 plain", "female": "old"}


def test_renaming_onto_another_set_does_not_destroy_it():
    with pytest.raises(InputError, match="'old' is already in use"):
        rename({}, "mortality_rates.young", "old")


@pytest.mark.parametrize(
    ("item", "before", "after"),
    [
        ("rates.discount", ("rates/discount", 3), ("rates/New", 3)),
        (
            "rates.discount",
            ("actives/Staff/financial/salary_increase", "discount"),
            ("actives/Staff/financial/salary_increase", "New"),
        ),
        (
            "actives.0",
            ("actives/Staff/main/in_advance", False),
            ("actives/New/main/in_advance", False),
        ),
        (
            "actives.0.slices.0",
            ("actives/Staff/slices/All/accrual_divisor", 80),
            ("actives/Staff/slices/New/accrual_divisor", 80),
        ),
    ],
)
def test_scenarios_follow_a_renaming(item, before, after):
    assert rename({"scenarios": scenario(before)}, item, "New")["scenarios"] == scenario(after)


def test_a_salary_is_renamed_only_within_its_basis():
    basis = {"salaries": [{"name": "Pay"}], "contributions": {"salary": "Pay"}}
    keys = [f"actives/{name}/death_cash/salary" for name in "AB"]
    changes = {
        "actives": [basis | {"name": name} for name in "AB"],
        "scenarios": scenario(*zip(keys, ["Pay", "Pay"])),
    }
    after = rename(changes, "actives.0.salaries.0", "Basic")
    assert [each["contributions"]["salary"] for each in after["actives"]] == ["Basic", "Pay"]
    assert after["scenarios"] == scenario(*zip(keys, ["Basic", "Pay"]))


def test_save_as_keeps_every_link_working(tmp_path):
    old, new = tmp_path / "2025", tmp_path / "2026" / "draft"
    fixed = str(write_csv(tmp_path / "p.csv", ACTIVES))
    before = document(
        {
            "data": {"actives": "a.csv", "deferreds": "..\\d.csv", "pensioners": fixed},
            "tables.mine.file": "tables/t.csv",
            "mortality_improvements.unused": {"method": "none", "file": "grid.csv"},
            "scenarios": scenario(("data/actives", "later.csv")),
        }
    )
    after = relinked(before, Settings.model_validate(before), old, new)
    assert list(after["data"].values()) == ["../../2025/a.csv", "../../d.csv", fixed]
    assert after["tables"]["mine"]["file"] == "../../2025/tables/t.csv"
    assert after["mortality_improvements"]["unused"]["file"] == "../../2025/grid.csv"
    assert after["scenarios"] == scenario(("data/actives", "../../2025/later.csv"))
