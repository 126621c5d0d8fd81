"""Death in service, on the vendor's 47-year-old: 12 years' service, £25,000, retiring at 60."""

import pytest
from pytest import approx

from tests.builders import active, build, figures, table, traced

PERIODS = [("DJF", "LDATE"), ("VDATE", "LDATE"), ("DJF", "VDATE"), ("DJF", "NRD")]
YEARS = [15.5, 3.5, 12, 25]
CASH = [(77_419, 22_581), (0, 100_000), (100_000, 0), (48_000, 52_000)]
PENSION = [(4032, 1176), (2500, 2708), (4479, 729), (3450, 1758)]


def aged_47(folder, method="attained_age", **both_tabs):
    return build(
        folder,
        "actives",
        active(47, 12, 25_000),
        {
            "funding_method": method,
            "tables": {"q": table(47, *(0.002 + 0.001 * year for year in range(13)))},
            "mortality_rates": {"q": {"table": "q"}},
        },
        membership={"normal_retirement_age": 60},
        mortality={"pre_retirement": "q"},
        demographic={"proportion_married": 1},
        death_cash={"multiple": 4, **both_tabs},
        death_pen={"basis": "prospective", "percent": 50, **both_tabs},
    )


@pytest.mark.parametrize(
    ("dates", "years", "cash", "pension"), list(zip(PERIODS, YEARS, CASH, PENSION))
)
def test_death_in_the_fourth_year_is_split_by_the_spreading_dates(
    tmp_path, dates, years, cash, pension
):
    scheme = aged_47(tmp_path, spreading_start=dates[0], spreading_finish=dates[1])
    for section, expected in ((8500, cash), (8000, pension)):
        parts = [traced(scheme, section, f"{p} service benefit")[50] for p in ("Past", "Future")]
        assert tuple(map(round, parts)) == expected
        assert traced(scheme, section, "Spread period")[50] == approx(years)


def test_spreading_never_changes_the_total_under_attained_age(tmp_path):
    found = [figures(aged_47(tmp_path, spreading_start=a, spreading_finish=b)) for a, b in PERIODS]
    found.append(figures(aged_47(tmp_path, spreading_method="projected_unit")))
    totals = [each.past_service + each.future_service for each in found]
    assert totals == approx([totals[0]] * 5, rel=1e-12)
    assert len({round(each.past_service) for each in found}) == 4


def test_projected_unit_spreading_charges_only_the_control_periods_deaths(tmp_path):
    found = figures(aged_47(tmp_path, "projected_unit", spreading_method="projected_unit"))
    assert (found.past_death_cash, found.future_death_cash) == approx((0, 0.002 * 100_000))


def test_mortality_rates_loaded_by_100_000_percent_give_q_times_the_sum_assured(tmp_path):
    insured = {"multiple": 4, "insured": True, "premium_table": 0.002, "premium_loading": 100_000}
    found = figures(build(tmp_path, "actives", active(47, 12, 25_000), death_cash=insured))
    assert found.insured_premium == approx(0.002 * 100_000)


def test_insured_benefits_leave_the_liability_for_an_averaged_premium(tmp_path):
    terms = {"premium_loading": 120, "premium_addition": 0.5, "premium_averaging": 3}
    found = figures(aged_47(tmp_path, insured=True, premium_table="q", **terms))
    rate, pension = 0.003 * 1.2 + 0.5, 0.5 * 25 / 60 * 25_000
    assert found.insured_premium == approx(rate * (100_000 / 1000 + pension / 100))
    assert found.past_death_cash == found.future_death_pension == 0
