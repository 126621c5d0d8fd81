from tests.ui.driver import cell


def test_a_new_schemes_long_term_rate_is_changed_in_four_actions(app):
    app.command("New scheme")
    app.window.navigator.go_to(("mortality_rates",))
    page = app.page
    page.tabs.setCurrentIndex(1)
    app.settle()
    preview, listed = page.preview, page.preview.all_sets
    assert "placeholder" in preview.warning.text()
    row = listed.model.grid.column("Mortality rates").values.index("Male pensioners")
    before = float(cell(listed, row, "45 now"))
    assert before > float(cell(listed, row, "65 now")) > 18.51
    control = page.lists["mortality_improvements"].form.rows["long_term_rate"].editors[""].control
    assert control.visibleRegion().boundingRect() == control.rect()
    app.enter(control, "1.25")
    app.settle()
    assert "long-term rate 1.25%" in preview.name.text() and preview.warning.isHidden()
    assert float(cell(listed, row, "45 now")) < before


def test_a_set_with_an_error_is_left_out_of_the_life_expectancies(app):
    app.set("mortality_rates", "male_pensioner", "table", "No such table")
    listed = app.page.preview.all_sets.model.grid.column("Mortality rates").values
    assert listed and "male_pensioner" not in listed


def test_an_own_table_with_no_base_year_says_which_year_it_is_taken_for(app):
    app.command("New scheme")
    name = next(iter(app.draft.value(("mortality_rates",))))
    app.draft.set(("tables", "own"), {"first_age": 60, "values": [0.02] * 50}, "a table")
    app.draft.set(("mortality_rates", name), {"table": "own"}, "rates")
    app.control("mortality_rates", name, "base_year")
    app.settle()
    assert "taken to be for 2022" in app.page.preview.expectancy.text()
    app.set("mortality_rates", name, "base_year", "2015")
    assert "taken to be" not in app.page.preview.expectancy.text()
