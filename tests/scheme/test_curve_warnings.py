"""A Bank of England workbook of the wrong kind is warned of, and a fair use of one is not."""

import pytest

from tests.builders import TODAY, build, person
from tests.markets import write_bank


def warned(folder, kind, rates, inflation=()):
    """The pensions are discounted at the rate called `discount`, and `it` is read from the file."""
    write_bank(folder / "curve.xlsx", {TODAY: 3.0}, kind)
    top = {"rates": {"it": {"file": "curve.xlsx"}} | rates, "inflation": list(inflation)}
    financial = {"post_retirement_interest": "discount"}
    scheme = build(folder, "pensioners", person(70, PEN=1000), top, financial=financial)
    return [each for each in scheme.problems if each.check == "curve_of_other_kind"]


FOLLOWS = {"discount": {"base": "it", "margin": 1}}


@pytest.mark.parametrize("kind", ["implied inflation", "implied real"])
def test_a_discount_rate_on_a_curve_that_is_not_nominal(tmp_path, kind):
    (warning,) = warned(tmp_path, kind, FOLLOWS)
    assert warning.key == ("rates", "it", "file") and not warning.is_error
    assert f"'UK {kind} spot curve'" in warning.message and "as a discount rate" in warning.message


@pytest.mark.parametrize("kind", ["nominal", "implied real", "OIS"])
def test_inflation_on_a_curve_that_is_not_of_inflation(tmp_path, kind):
    rates = {"discount": 4, "cpi": {"base": "it", "margin": -1}}
    (warning,) = warned(tmp_path, kind, rates, ["it", "cpi"])
    assert "but is used as inflation" in warning.message


@pytest.mark.parametrize(
    ("kind", "rates", "inflation"),
    [
        ("nominal", FOLLOWS, []),
        ("OIS", FOLLOWS, []),
        ("implied inflation", FOLLOWS, ["it"]),
        ("implied inflation", {"discount": 4}, []),
        ("implied real", {"rpi": 3, "discount": {"base": "it", "margin": "rpi"}}, ["rpi"]),
    ],
    ids=["gilts plus", "swaps plus", "inflation plus", "not discounted on", "real plus inflation"],
)
def test_fair_uses_are_not_warned_of(tmp_path, kind, rates, inflation):
    assert not warned(tmp_path, kind, rates, inflation)
