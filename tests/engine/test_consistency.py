"""With every option on, the grid, the trace and the cash flows tell one story."""

import math
import re
import statistics

import pytest
from pytest import approx

from superval_gui import InputError, find_member, load_scheme, trace_member, value
from superval_gui.engine.cohorts import Sizes
from superval_gui.engine.results import FIGURES
from superval_gui.engine.run import PastService
from tests.builders import TODAY, active, basis, build, write_scheme
from tests.engine.random_options import scheme_with_options, without_interest
from tests.reference.random_equalised import write_equalised_scheme
from tests.reference.scheme import MODULES

_SPREADSHEET = {
    "MAX": max,
    "MIN": min,
    "INT": math.floor,
    "SUM": lambda *terms: math.fsum(terms),
    "IF": lambda test, yes, no: yes if test else no,
    "MEDIAN": lambda *terms: statistics.median(terms),
}
EQUALISED = range(900, 904)
BUSY = {
    "demographic": {"withdrawal": 0.1, "early_retirement": 0.1, "ill_health": 0.1}
    | {"proportion_married": 0.8},
    "mortality": {"pre_retirement": "light"},
    "main": {"guarantee_years": 5, "guarantee_payment": "lump_sum"},
    "legislation": {"offset_slices": 1, "ir_rules": "post_1989", "ir_application": "proportionate"},
    "membership": {"maximum_service": 40},
    "ret_pension": {"spouse_percent": 50, "lrf_1": 1.1},
    "ret_cash": {"basis": "percent_of_maximum", "percent": 100, "commutation_factors": 12},
    "leaving": {"pension_basis": "fraction", "percent": 50, "cash_basis": "multiple_of_pension"}
    | {"cash_multiple": 5},
    "death_pen": {"basis": "accrued", "percent": 50},
    "death_cash": {"multiple": 4},
}


@pytest.fixture(scope="module", params=[*range(6), *EQUALISED])
def scheme(request, tmp_path_factory):
    if request.param in EQUALISED:
        folder, counts = tmp_path_factory.mktemp("equalised"), dict.fromkeys(MODULES, 4)
        return load_scheme(write_equalised_scheme(folder, request.param, counts))
    return scheme_with_options(tmp_path_factory.mktemp("options"), request.param)


def assert_trace_is_the_grid(scheme, row, formulas):
    trace = trace_member(scheme, row.module, row.position, formulas)
    names = ["past_service"]
    if row.module == "actives":
        names += ["future_service", "accrued", "pv_1pct_salary", "insured_premium"]
    names += [name for name in FIGURES if name.startswith(("past_", "future_")) and row[name]]
    found = {name: trace.results.get(name, 0) for name in names}
    assert found == approx({name: row[name] for name in names}, rel=1e-9, abs=1e-6)
    return trace


def test_with_no_interest_cash_flows_add_up_to_the_liability(scheme):
    result = value(without_interest(scheme))
    for module, liability in result.members.groupby("module", observed=True).past_service:
        flows = result.flows[[f"{module}_pension", f"{module}_cash"]].to_numpy()
        assert flows.sum() == approx(liability.sum(), rel=1e-10)


def test_the_short_cut_for_sensitivities_gives_the_full_runs_past_service(scheme):
    assert PastService().of(scheme) == approx(value(scheme).past_service, rel=1e-12)


def test_every_members_trace_adds_up_to_the_grid(scheme):
    for _, row in value(scheme).members.iterrows():
        trace = assert_trace_is_the_grid(scheme, row, formulas=False)
        if not scheme.settings.exact_age:
            columns = [column for table in trace.tables() for column in table.columns]
            shown = [
                c.values.sum() for c in columns if c.label in ("Liability", "Liability (past)")
            ]
            assert sum(shown) == approx(row.past_service, rel=1e-9, abs=1e-6)


def test_the_traces_formulas_give_its_figures(scheme):
    oldest = value(scheme).members.sort_values("age").groupby("module", observed=True).nth(-2)
    for _, row in oldest.iterrows():
        cells = assert_trace_is_the_grid(scheme, row, formulas=True).cells
        names = _SPREADSHEET | {"cell": cells.values}
        for formula, figure in zip(cells.formulas, cells.values):
            if formula is not None:
                text = re.sub(r"(?<![<>])=", "==", formula).replace("<>", "!=")
                found = eval(re.sub(r"\{(\d+)\}", r"cell[\1]", text), names)
                assert math.isclose(found, figure, rel_tol=1e-9, abs_tol=1e-6), formula


def test_a_members_value_does_not_depend_on_who_shares_the_chunk(scheme):
    together, alone = value(scheme), value(scheme, sizes=Sizes(lives=1, members=1, cells=1))
    assert alone.members[list(FIGURES)].to_numpy() == approx(
        together.members[list(FIGURES)].to_numpy(), rel=1e-9, abs=1e-6
    )
    assert alone.flows.to_numpy() == approx(together.flows.to_numpy(), rel=1e-9, abs=1e-6)


@pytest.mark.parametrize(
    "slices",
    [
        [],
        [{"fixed_pension": 1000}],
        [{"fixed_pension": 1000, "benefit_basis": "care"}],
        [{"added_years": 2, "accrual_divisor": 60, "benefit_basis": "care"}],
        [{"start": "DJF", "finish": TODAY, "accrual_divisor": 60, "benefit_basis": "care"}],
        [{"start": "DJF", "accrual_divisor": 60}],
    ],
    ids=["none", "fixed", "fixed CARE", "added years", "closed", "open"],
)
def test_odd_slices_for_members_near_at_and_past_nra(tmp_path, slices):
    members = [active(age, 10, GMP0=gmp) for age, gmp in ((62, 0), (64, 300), (65, 0), (68, 300))]
    top = {"mortality_rates": {"light": {"table": 0.01}}}
    scheme = build(tmp_path, "actives", members, top, slices=slices, **BUSY)
    result = value(scheme)
    assert result.cashflows.sum() == approx(result.past_service)
    for _, row in result.members.iterrows():
        assert_trace_is_the_grid(scheme, row, formulas=False)
        assert_trace_is_the_grid(scheme, row, formulas=True)
    assert list(result.members.future_service[2:]) == [0, 0]


@pytest.mark.parametrize(("module", "tab"), [("deferreds", "pups"), ("pensioners", "pensions")])
def test_a_basis_with_no_pensions_still_pays_the_gmp(tmp_path, module, tab):
    scheme = build(tmp_path, module, [active(60, 0, GMP0=100), active(60, 0)], **{tab: []})
    found = value(scheme).members
    assert list(found.past_service) == approx([1500, 0])
    for _, row in found.iterrows():
        assert_trace_is_the_grid(scheme, row, formulas=True)


@pytest.mark.parametrize("has_file", [True, False])
def test_a_scheme_with_no_members_is_worth_nothing(tmp_path, has_file):
    (tmp_path / "empty.csv").write_text("NAME,SEX,DOB,DJF,SAL\n")
    document = {"actives": [basis("actives")], "data": {"actives": "empty.csv"} if has_file else {}}
    scheme = load_scheme(write_scheme(tmp_path, document))
    result = value(scheme)
    assert (len(result.members), result.past_service, len(result.cashflows)) == (0, 0, 0)
    with pytest.raises(InputError, match="no such member"):
        find_member(scheme, "Anyone")
