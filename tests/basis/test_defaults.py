"""Assumptions set once: inheriting them, and moving what bases share into them."""

import copy
import json
import random
import tomllib

import pytest

from superval_gui import cli, load_scheme, value
from superval_gui.analysis.chosen_scenario import scheme_for
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.ppf import value_ppf
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.basis.acceptances import accepting
from superval_gui.basis.defaults import TABS
from superval_gui.basis.editing import with_value, without
from superval_gui.basis.finding import entries, matches
from superval_gui.basis.new_basis import new_basis
from superval_gui.basis.options import MODULES, BySex, declarations
from superval_gui.basis.parsing import parse
from superval_gui.basis.references import renamed
from superval_gui.basis.settings import Settings
from superval_gui.basis.sharing import common_fields, with_common_shared, with_entries
from superval_gui.basis.storage import document_text, read_document
from superval_gui.calculators.from_scheme import on_scheme
from superval_gui.engine.reuse import Reuse
from superval_gui.problems import InputError
from superval_gui.reports.as_run import basis_fingerprint, settings_grid
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import active, basis, merged, person, write_scheme
from tests.reference.random_scheme import write_random_scheme

INTEREST = ("financial", "post_retirement_interest")
MEMBERS = {
    "deferreds": [person(65, PEN=100)],
    "pensioners": [person(65, PEN=100, DPC=person(1)["DOB"])],
}


def annuity(per_cent):
    """£100 a year for the builders' 15 years."""
    return sum(100 / (1 + per_cent / 100) ** year for year in range(15))


def scheme_with(folder, defaults, pensioners=None, **top):
    document = {
        "defaults": defaults,
        "deferreds": [basis("deferreds")],
        "pensioners": [basis("pensioners", **(pensioners or {}))],
    }
    return load_scheme(write_scheme(folder, document | top, **MEMBERS))


@pytest.fixture
def shared(tmp_path):
    defaults = {"financial": {"post_retirement_interest": "discount", "increase_main": 0}}
    return scheme_with(tmp_path, defaults, rates={"discount": 4})


def test_a_scheme_equals_its_twin_with_everything_written_out(tmp_path):
    everyone = {
        "financial": {"post_retirement_interest": 4, "increase_main": 2},
        "mortality": {"post_retirement_improvement": "falling"},
        "demographic": {"proportion_married": {"male": 0.8, "female": 0.6}},
        "legislation": {"gmp_revaluation": "s148", "section_148": 3},
    }
    not_retired = merged(everyone, {"financial": {"pre_retirement_interest": 5}})
    in_service = {"financial": {"salary_increase": 3}, "demographic": {"withdrawal": 0.05}}
    in_payment = {"financial": {"increase_date": "01/04"}}
    own = {"financial": {"increase_main": 0}, "demographic": {"proportion_married": {"male": 0.5}}}
    spouse = {"ret_pension": {"spouse_percent": 50}}
    falling = {"method": "calendar_year", "alpha": 0.4, "beta": 0.35, "term": 10}
    members = {
        "actives": [active(50, 10), active(45, 5, SEX="F")],
        "deferreds": [person(55, PEN=900, GMPE0=200), person(50, PEN=700, GMPE0=90, SEX="F")],
        "pensioners": [person(66, PEN=1000), person(70, PEN=500, SEX="F")],
    }

    def figures(name, tabs, **top):
        document = {module: [basis(module, **tabs[module], **spouse)] for module in MODULES}
        document |= top | {"mortality_improvements": {"falling": falling}}
        scheme = load_scheme(write_scheme(tmp_path / name, document, **members))
        assert not [each for each in scheme.problems if "is ignored" in each.message]
        return value(scheme).members["past_service"].tolist(), basis_fingerprint(scheme)

    written = {
        "actives": merged(not_retired, in_service),
        "deferreds": merged(not_retired, own),
        "pensioners": merged(everyone, in_payment),
    }
    inheriting = {"actives": {}, "deferreds": own, "pensioners": {}}
    defaults = merged(written["actives"], in_payment)
    assert figures("shared", inheriting, defaults=defaults) == figures("twin", written)


def test_a_basis_can_override_with_blank_for_one_sex_or_both():
    document = {
        "defaults": {
            "financial": {"increase_date": "01/04"},
            "mortality": {"spouse_improvement": "a", "post_retirement_improvement": "b"},
        },
        "pensioners": [
            {
                "financial": {"increase_date": ""},
                "mortality": {
                    "spouse_improvement": {"male": ""},
                    "post_retirement_improvement": "",
                },
            }
        ],
    }
    settings, problems = parse(Settings, document)
    (found,) = settings.pensioners
    assert not problems and found.financial.increase_date is None
    assert found.mortality.spouse_improvement == BySex(None, "a")
    assert found.mortality.post_retirement_improvement == BySex(None, None)


@pytest.mark.parametrize(
    "tab, name, bad",
    [
        (*INTEREST, 500),
        (*INTEREST, "no such rate"),
        ("financial", "intrest", 4),
        ("mortality", "post_retirement", 7),
        ("mortality", "post_retirement", "no such set"),
        ("demographic", "proportion_married", "no such table"),
    ],
)
def test_a_fault_in_a_shared_value_is_reported_once_where_it_is(shared, tab, name, bad):
    document = with_value(shared.document, ("defaults", tab, name), bad)
    for module in MEMBERS:
        document = without(document, (module, 0, tab, name))
    with pytest.raises(InputError) as caught:
        shared.revised(document)
    assert [p.key for p in caught.value.problems if p.is_error] == [("defaults", tab, name)]


@pytest.mark.parametrize("defaults", [3, {"financial": 3}, {"financial": []}])
def test_a_misshapen_section_is_refused(defaults):
    with pytest.raises(InputError, match=r"defaults.*expected a section"):
        parse(Settings, {"defaults": defaults, "actives": [{"name": "A"}]})


def test_never_set_is_said_only_of_what_is_not_shared_either(shared):
    def never_set(scheme):
        return [p.key for p in scheme.problems if p.check == "rate_never_set"]

    assert never_set(shared) == []
    unset = shared.revised(without(shared.document, ("defaults", *INTEREST)))
    assert never_set(unset) == [(module, 0, *INTEREST) for module in MEMBERS]


def test_a_warning_can_be_accepted_before_or_after_its_value_is_shared(shared):
    def doubts(scheme):
        return [p for p in scheme.problems if p.check == "rate_looks_like_fraction"]

    once = shared.revised(with_value(shared.document, ("defaults", *INTEREST), 0.04))
    assert [p.key for p in doubts(once)] == [("defaults", *INTEREST)]
    accepted = once.revised(accepting(once.document, doubts(once), "Meant"))
    assert [p.accepted for p in doubts(accepted)] == ["Meant"]
    document = shared.document
    for module in MEMBERS:
        document = with_value(document, (module, 0, *INTEREST), 0.04)
    document = accepting(document, doubts(shared.revised(document)), "Meant")
    moved = shared.revised(with_common_shared(document))
    assert [p.accepted for p in doubts(moved)] == ["Meant", "Meant"]


def test_renaming_a_rate_leaves_it_shared(shared):
    document = renamed(shared.document, shared.settings, ("rates", "discount"), "gilts")
    assert document["defaults"]["financial"]["post_retirement_interest"] == "gilts"
    assert all(document[module] == shared.document[module] for module in MEMBERS)


def test_a_shared_change_is_one_step_and_an_override_with_the_default_is_another(shared):
    document = with_value(shared.document, ("defaults", *INTEREST), 5)
    document = with_value(document, ("pensioners", 0, *INTEREST), 0)
    first, second = compare(shared, shared.revised(document)).steps
    assert first.label == "Shared assumptions › Financial › Post-retirement interest"
    assert first.change == pytest.approx(2 * (annuity(5) - annuity(4)))
    assert (second.after, second.change) == ("0", pytest.approx(annuity(0) - annuity(5)))


def test_moving_values_is_no_step_in_either_direction(shared):
    document = without(shared.document, ("defaults",))
    for module in MEMBERS:
        document = with_value(document, (module, 0, *INTEREST), 4)
    written, moved = shared.revised(document), shared.revised(with_common_shared(document))
    assert compare(written, moved).steps == compare(moved, written).steps == []
    higher = moved.revised(with_value(moved.document, ("defaults", *INTEREST), 5))
    (step,) = compare(written, higher).steps
    assert (step.before, step.after) == ("4", "5")
    assert step.change == pytest.approx(2 * (annuity(5) - annuity(4)))


def test_sensitivities_and_reuse_see_through(shared):
    (row,) = [each for each in sensitivities(shared).rows if each.assumption == "Rate: discount"]
    assert row.up == pytest.approx(2 * (annuity(4.5) - annuity(4)))
    document, reuse = with_value(shared.document, ("pensioners", 0, *INTEREST), 3), Reuse()
    value(shared.revised(document), reuse=reuse)
    result = value(shared.revised(with_value(document, ("defaults", *INTEREST), 6)), reuse=reuse)
    assert reuse.revalued == 1 and result.past_service == pytest.approx(annuity(6) + annuity(3))


def test_the_basis_sheet_says_what_is_inherited(shared):
    scheme = shared.revised(with_value(shared.document, ("pensioners", 0, *INTEREST), 3))
    rows = zip(*(each.values for each in settings_grid(scheme.settings, scheme.sets).fields))
    found = [(row[3], row[-1]) for row in rows if row[1] == "Post-retirement interest"]
    assert found == [("discount", "Shared assumptions"), (3, "")]


def test_search_offers_the_shared_field_first_from_outside_a_basis(shared):
    found = matches(entries(shared.settings), "post-retirement interest", ("rates",))
    assert found[0].key == ("defaults", *INTEREST)


def test_a_new_basis_inherits_and_does_not_copy_an_override(shared):
    document = with_value(shared.document, ("pensioners", 0, *INTEREST), 3)
    assert not new_basis(document, "pensioners").get("financial")


def test_entries_for_every_basis_change_the_shared_value_and_for_one_override_it(shared):
    keys = [(module, 0, *INTEREST) for module in MEMBERS]
    both = with_entries(shared.document, [(key, 6) for key in keys])
    assert both == with_value(shared.document, ("defaults", *INTEREST), 6)
    one = with_entries(shared.document, [(keys[0], None), (keys[1], "discount")])
    assert one == with_value(shared.document, keys[0], 0)


def test_a_scenario_changes_a_shared_value_from_the_command(tmp_path, capsys):
    change = {"key": ["defaults", *INTEREST], "value": 2}
    defaults = {"financial": {"post_retirement_interest": 4}}
    scheme_with(tmp_path, defaults, scenarios=[{"name": "Low", "changes": [change]}])
    assert cli.main(["value", str(tmp_path / "scheme.toml"), "--scenario", "Low", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [sum(each["past_service"].values()) for each in found["members"]] == pytest.approx(
        [annuity(2)] * 2
    )


@pytest.mark.parametrize("command", ["value", "trace", "scenarios", "reconcile", "ppf"])
def test_every_command_on_a_scheme_takes_a_scenario(shared, capsys, command):
    more = ["Member 1"] if command == "trace" else []
    assert cli.main([command, str(shared.folder / "scheme.toml"), *more, "--scenario", "X"]) == 1
    assert "no scenario called 'X'" in capsys.readouterr().err


def test_the_example_is_saved_with_its_assumptions_shared():
    document, text = read_document(EXAMPLE_SCHEME)
    moved = with_common_shared(document)
    saved = document_text(moved, text)
    assert tomllib.loads(saved) == moved and "[defaults.mortality]" in saved
    assert saved.startswith(text.split("\n")[0])


def made_alike(document, dice):
    """Random bases have little in common, so about half of their assumptions are copied round."""
    bases = [(module, each) for module in MODULES for each in document[module]]
    for tab in TABS:
        held = {name: v for _, each in bases for name, v in each.get(tab, {}).items()}
        for name in held:
            if name not in ("offset_slices", "ir_salary", "ir_rules") and dice.random() < 0.6:
                modules = declarations(TABS[tab].model)[name].modules
                for each in (each for module, each in bases if module in modules):
                    each.setdefault(tab, {})[name] = copy.deepcopy(held[name])


def random_changes(document, dice):
    """Resets of a key, a sex or a tab, a value for one sex, a masked shared value, a whole list."""
    module = dice.choice(MODULES)
    first = [module, document[module][0]["name"]]
    plain = [
        {name: v for name, v in each.items() if name != "financial"} for each in document[module]
    ]
    resets = [
        {"key": [*first, tab, name]}
        for tab in ("financial", "demographic", "mortality")
        for name in document[module][0].get(tab, {})
        if tab != "mortality" or name.endswith(("_improvement", "_rating"))
    ]
    return [
        resets,
        [
            {"key": [*first, "demographic", "proportion_married"], "value": {"male": 0.3}},
            {"key": [*first, "financial"]},
            {"key": ["defaults", "mortality", "post_retirement"], "value": "retired_3"},
        ],
        [{"key": [module], "value": plain}],
    ]


@pytest.mark.parametrize("seed", range(5))
def test_sharing_changes_no_figure_under_any_scenario(tmp_path, seed):
    scheme, dice = load_scheme(write_random_scheme(tmp_path, seed, 2)), random.Random(seed)
    document = copy.deepcopy(scheme.document)
    made_alike(document, dice)
    document["scenarios"] = [
        {"name": f"Scenario {at}", "changes": changes}
        for at, changes in enumerate(random_changes(document, dice))
    ]
    moved = with_common_shared(document)
    assert len(common_fields(document)) > 10 and not common_fields(moved)

    def figures(each):
        own = scheme.revised(each)
        runs = [own, *(scheme_for(own, scenario) for scenario in own.settings.scenarios)]
        return [(value(r).members["past_service"].tolist(), basis_fingerprint(r)) for r in runs]

    assert figures(moved) == figures(document)


def test_section_179_and_the_calculators_take_inherited_values():
    written = load_scheme(EXAMPLE_SCHEME)
    moved = written.revised(with_common_shared(written.document))
    assert "ppf_pension_age" in moved.document["defaults"]["legislation"]
    assert value_ppf(moved).total == value_ppf(written).total
    assert on_scheme({}, moved.document, moved.settings)["member"]["mortality"] == "Male pensioners"
