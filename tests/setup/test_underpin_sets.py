"""The questions describe the main set of slices, and leave the alternative one as it was."""

from superval_gui.setup.facts import Facts
from superval_gui.setup.interview import Interview
from tests.builders import TODAY, basis


def test_the_alternative_set_is_neither_read_nor_replaced():
    guarantee = {"name": "Old", "start": "DJF", "finish": "VDATE", "slice_set": "alternative"}
    guarantee["accrual_divisor"] = 45
    future = {"name": "Future", "start": "VDATE", "accrual_divisor": 80, "slice_set": "both"}
    past = {"name": "Past", "start": "DJF", "finish": "VDATE", "accrual_divisor": 60}
    own = basis("actives", slices=[guarantee, future, past], legislation={"offset_slices": 1})
    interview = Interview({"valuation_date": TODAY, "actives": [own]}, Facts(), ())
    answers, faults = interview.check(interview.suggestions())
    assert not faults and answers.divisor == 80
    after = interview.applied(answers)["actives"][0]
    holding = after["slices"][after["legislation"]["offset_slices"] - 1 :]
    kept = future | {"name": "Future alternative", "slice_set": "alternative"}
    assert [each for each in holding if "slice_set" in each] == [guarantee, kept]
    (line,) = [each for each in interview.replaced(answers) if "slices" in each]
    assert "Past" in line and "Old" not in line and "alternative set is kept" in line


def interview_of(*slices):
    own = basis("actives", slices=list(slices))
    return Interview({"valuation_date": TODAY, "actives": [own]}, Facts(), ())


def test_the_alternative_sets_nra_is_not_taken_for_a_barber_window():
    main = {"start": "DJF", "accrual_divisor": 60}
    old = main | {"slice_set": "alternative", "latest_finish": TODAY.replace(year=1994)}
    own_nra = old | {"normal_retirement_age": 60}
    assert "equalised" not in interview_of(main, own_nra).suggestions()


def test_own_terms_that_would_go_are_listed():
    terms = {"spouse_percent": 66, "guarantee_years": 10}
    interview = interview_of({"name": "Old", "start": "DJF", "accrual_divisor": 60} | terms)
    lines = interview.replaced(interview.check(interview.suggestions())[0])
    (line,) = [each.lower() for each in lines if "Old loses" in each]
    assert "spouse" in line and "guarantee" in line
