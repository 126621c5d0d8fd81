"""One sitting of the interview: its suggestions, its checks, and what it would replace."""

from collections.abc import Iterator, Sequence

from superval_gui.basis.defaults import DEFAULTS, written_out
from superval_gui.basis.differences import Change, differences
from superval_gui.basis.editing import Document, without
from superval_gui.basis.kinds import Table
from superval_gui.basis.options import MODULES
from superval_gui.basis.parsing import parse
from superval_gui.basis.settings import Settings
from superval_gui.basis.slice_sets import main_slices
from superval_gui.basis.tabs.tranches import has_alternative
from superval_gui.basis.walk import walk
from superval_gui.problems import Problem
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.placeholders import has_starters_benefits
from superval_gui.setup.answers import RATE_KEYS, Answers
from superval_gui.setup.barber import JUDGMENT, TOO_EARLY
from superval_gui.setup.facts import Facts
from superval_gui.setup.own_terms import own_terms_lost
from superval_gui.setup.pension_ages import unknown_table
from superval_gui.setup.rates import NO_INFLATION, Rates
from superval_gui.setup.reading import Place, answers_from
from superval_gui.setup.wording import accrual_in_brief
from superval_gui.setup.writing import with_benefits

_LEAST_PER_CENT = 0.1


def all_places(settings: Settings) -> list[Place]:
    return [(module, at) for module in MODULES for at in range(len(settings.bases(module)))]


class Interview:
    """For the bases at `places`, or else all of them."""

    def __init__(self, document: Document, facts: Facts, places: Sequence[Place] = ()) -> None:
        self.document, self.facts = document, facts
        self.settings = parse(Settings, document)[0]
        self.places = places or all_places(self.settings)
        self.rates = Rates(self.settings)
        self._present = answers_from(self.settings, self.places)
        self._is_new = has_starters_benefits(self.settings)
        present, faults = self.check(self._present)
        # What the answers cannot describe is what they fail to give back.
        self._by_hand = None if faults else {_subject(each) for each in self._changes(present)}

    def suggestions(self) -> Document:
        """What the scheme has now. A new one is also suited to its data."""
        found = dict(self._present)
        if self._is_new and self.facts.with_gmp:
            found["contracted_out"] = True
        if self._is_new and self.facts.suits_fixed_revaluation:
            found["gmp_revaluation"] = "fixed"
        return found

    def check(self, given: Document) -> tuple[Answers, list[Problem]]:
        """Only answers with no problems may be applied."""
        answers, problems = parse(Answers, given)
        faulty = {problem.key[0] for problem in problems}
        return answers, problems + [p for p in self._faults(answers) if p.key[0] not in faulty]

    def _faults(self, answers: Answers) -> Iterator[Problem]:
        for each in walk(answers):
            if not each.relevant:
                continue
            if each.value is None and each.option.required:
                yield Problem("this is needed", key=each.key)
            elif each.key[0] in RATE_KEYS:
                try:
                    self.rates.value(each.value)
                except ValueError as error:
                    yield Problem(str(error), key=each.key)
                if isinstance(each.value, float) and 0 < each.value < _LEAST_PER_CENT:
                    message = f"rates are in per cent: type {each.value * 100:g}"
                    yield Problem(message, key=each.key)
            elif (each.key, each.value) == (("revaluation",), "statutory"):
                if self.rates.inflation is None:
                    yield Problem(NO_INFLATION, key=each.key)
            elif isinstance(each.option.kind, Table) and isinstance(each.value, str):
                if fault := unknown_table(self.settings, each.value):
                    yield Problem(fault, key=each.key)
            elif each.key == ("equalised",) and each.value and each.value < JUDGMENT:
                yield Problem(TOO_EARLY, key=each.key)
        began, ceased = answers.care_from, answers.ceased
        if answers.accrual == "care" and began and ceased and began >= ceased:
            yield Problem("this must be before accrual ceased", key=("care_from",))

    def applied(self, answers: Answers) -> Document:
        return with_benefits(self.document, answers, self.places, self.facts)

    def _changes(self, answers: Answers) -> list[Change]:
        changes = differences(_sound(self.document), _sound(self.applied(answers)))
        return [each for each in changes if each.key[0] in MODULES and not _is_reordering(each)]

    def replaced(self, answers: Answers) -> list[str]:
        """What was set by hand and will not survive, beyond the answers that the user changed."""
        labels, lines = labels_of(self.settings), []
        after = parse(Settings, self.applied(answers))[0]
        for change in self._changes(answers):
            if self._by_hand is not None and _subject(change) not in self._by_hand:
                continue
            if change.key[2:3] == ("slices",):
                lines.append(self._slices_replaced(change.key[1]))
                lines += self._own_terms_lost(change.key[1], after)
            elif change.key[-1] != "offset_slices":
                what, old, new = labels.describe(change)
                lines.append(f"{what}: {old or 'blank'} becomes {new or 'blank'}")
        return list(dict.fromkeys(lines))

    def _own_terms_lost(self, name: str, after: Settings) -> Iterator[str]:
        for old, new in zip(self.settings.actives, after.actives):
            if old.name == name:
                yield from (f"{name}: {line}" for line in own_terms_lost(old, new))

    def _slices_replaced(self, name: str) -> str:
        bases = [basis for basis in self.settings.actives if basis.name == name]
        old = [
            f"{each.name or 'unnamed'} at {accrual_in_brief(each)}"
            for basis in bases
            for each in main_slices(basis)
            if each.accrues and each.start
        ]
        line = f"{name}: its slices for service ({'; '.join(old) or 'none'}), with those below"
        has_two_sets = any(has_alternative(basis.slices) for basis in bases)
        return f"{line}. The alternative set is kept" if has_two_sets else line


def _sound(document: Document) -> Document:
    """Faulty entries cannot be compared, and what counts is what each basis ends up with."""
    for problem in parse(Settings, document)[1]:
        document = without(document, problem.key)
    return without(written_out(document), (DEFAULTS,))


def _is_reordering(change: Change) -> bool:
    old, new = change.old or [], change.new or []
    return change.key[2:] == ("slices",) and len(old) == len(new) and all(e in new for e in old)


def _subject(change: Change) -> tuple[str, ...]:
    """A basis's slices are replaced as a whole."""
    return tuple(change.key[:3] if change.key[2:3] == ("slices",) else change.key)
