"""The real 1990-97 amounts in an extract."""

from superval_gui.extract.said import Said
from superval_gui.scheme.reconciliation import reconcile
from tests.extract.test_dating import extract
from tests.extract.test_plan import planned, scheme_of

PARTS = ["1990-97 pension at leaving", "Post 90 GMP at leaving"]
TODAYS = ["Current pension", "Current post 88 GMP"]


def roles_in(plan):
    return [each.role.value for each in plan.parts[0].columns]


def test_amounts_at_leaving_are_kept_for_equalisation_and_not_added_on(tmp_path):
    paths = extract(tmp_path, TODAYS + PARTS)
    plan = planned(paths)
    assert roles_in(plan) == ["pension", "GMPE0", "1990-97 pension", "1990-97 GMP"]
    scheme = scheme_of(paths, plan)
    law = scheme.settings.deferreds[0].legislation
    assert [law.pension_9097_item, law.gmp_9097_item] == PARTS
    assert "column_not_valued" not in {each.check for each in scheme.problems}
    assert planned(paths, plan.document).document == plan.document

    rule = {"method": "b"}
    shared = {"financial": {"past_revaluation_1": 2}}
    equalising = scheme.revised(
        scheme.document
        | {"gmp_equalisation": rule, "defaults": scheme.document.get("defaults", {}) | shared}
    )
    (before,), (after,) = (
        reconcile(each.settings, each.member_files) for each in (scheme, equalising)
    )
    assert after.by_role["1990-97 GMP"] > 0
    assert all(after.by_role[role] == amount for role, amount in before.by_role.items())


def test_an_undated_part_of_the_gmp_waits_to_be_given_the_role(tmp_path):
    paths = extract(tmp_path, [*TODAYS, "Post 90 GMP"])
    first = planned(paths)
    role = first.parts[0].columns[2].role
    assert (role.value, role.is_doubtful) == ("ignored", True)
    chosen = planned(paths, first.document, Said().also(role.question, "1990-97 GMP"))
    assert chosen.document["deferreds"][0]["legislation"]["gmp_9097_item"] == "Post 90 GMP"
    undone = planned(paths, chosen.document, Said().also(role.question, "ignored"))
    assert "gmp_9097_item" not in undone.document["deferreds"][0].get("legislation", {})
