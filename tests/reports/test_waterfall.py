"""The waterfall's grid and bars, and the figures that Excel stacks."""

import random

import openpyxl
import pytest
from pytest import approx

from superval_gui import palette
from superval_gui.reports.sheets import Page
from superval_gui.reports.waterfall import Step, Waterfall, brief
from superval_gui.reports.waterfall_sheet import add_waterfall, stack
from superval_gui.reports.xlsx import Book


def falling(opening, *amounts, **options):
    steps = [Step(f"Step {at}", amount) for at, amount in enumerate(amounts, 1)]
    closing = Step("Now", opening + sum(amounts))
    return Waterfall("Surplus", Step("Then", opening), steps, closing, **options)


def test_the_grid_signs_only_the_steps_and_keeps_a_running_total():
    _, amounts, totals = falling(1000, 500, -2000).grid().fields
    assert [amounts.text(row) for row in range(4)] == ["1,000", "+500", "−2,000", "−500"]
    assert totals.values == [1000, 1500, -500, -500]


def test_a_rise_in_a_liability_is_a_loss():
    assert [bar.colour for bar in falling(9, 1, -1).bars()[1:3]] == [palette.GAIN, palette.LOSS]
    assert falling(9, 1, rise_is_gain=False).bars()[1].colour == palette.LOSS


@pytest.mark.parametrize(
    ("amount", "text"),
    [(-0.2, "£0"), (999, "+£999"), (999_600, "+£1.00m"), (-12_340, "−£12.3k"), (2.5e11, "+£250bn")],
)
def test_figures_are_rounded_before_their_unit_is_chosen(amount, text):
    assert brief(amount, signed=True) == text


def test_a_cut_axis_says_so_and_hides_no_step():
    assert falling(1000, 50, -70).origin == 960 and falling(-1000, -50, 70).origin == -960
    assert "does not start at £0" in falling(1000, 50).chart_title
    assert falling(1000, -1200).chart_title == falling(1000, 0).chart_title == "Surplus"
    chance = random.Random(20)
    for _ in range(300):
        made = falling(chance.uniform(-1e8, 1e8), *(chance.gauss(0, 5e6) for _ in range(4)))
        assert not made.origin or all(level / made.origin > 1 for level in made.levels)


def test_excel_s_stacks_cover_each_bar_on_either_side_of_zero():
    chance = random.Random(8)
    for bar in falling(0, *(chance.choice([-1, 1]) * chance.random() for _ in range(99))).bars():
        base, above, below = stack(bar)
        # Excel piles amounts over 0 upwards from it, and those under 0 downwards.
        up, down = max(base, 0), min(base, 0)
        seen = [up, up + above] * (above > 0) + [down, down + below] * (below < 0)
        assert [min(seen or [0]), max(seen or [0])] == approx(sorted([bar.start, bar.end]))


def test_the_chart_is_excel_s_own_and_draws_its_hidden_figures(tmp_path):
    book = Book()
    add_waterfall(Page(book, "Chart", ""), falling(1000, 500, -2000))
    book.save(tmp_path / "chart.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "chart.xlsx")["Chart"]
    rows = list(sheet.iter_rows(min_col=27, min_row=4, max_row=5, values_only=True))
    assert rows == [
        ("Step 1   +£500", 1000, 0, 0, 500, 0, 0, 0),
        ("Step 2   −£2.00k", 0, 0, 0, 0, 0, 1500, -500),
    ]
    (chart,) = sheet._charts
    assert chart.series[0].spPr.noFill and len(chart.series) == 7
    assert not chart.visible_cells_only
