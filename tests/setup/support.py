from superval_gui.basis.storage import read_document
from superval_gui.setup.facts import Facts
from superval_gui.setup.interview import Interview
from superval_gui.shipped import RESOURCES


def starter():
    return read_document(RESOURCES / "starters" / "scheme.toml")[0]


def answered(document, facts=None, places=(), **given):
    interview = Interview(document, facts or Facts(), places)
    answers, faults = interview.check(interview.suggestions() | given)
    assert not faults
    return interview.applied(answers)
