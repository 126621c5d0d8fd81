"""What is still to be set in a new scheme, on the Scheme page."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from superval_gui.problems import KeyPath
from superval_gui.scheme import placeholders
from superval_gui.scheme.placeholders import BENEFITS, FINANCIAL, MORTALITY
from superval_gui.ui.analyses.needs import Need, Needs
from superval_gui.ui.state.scheme_draft import SchemeDraft


@dataclass(frozen=True)
class Steps:
    """The ways to what a new scheme needs."""

    import_members: Callable[[], object]
    ask_about_benefits: Callable[[], object]
    show_problems: Callable[[], object]
    go_to: Callable[[KeyPath], object]


class Checklist(Needs):
    """It appears for a scheme that is on placeholders, and stays until all is done.

    Assets and warnings alone never bring it up, so an established scheme does not see it.
    """

    def __init__(self, draft: SchemeDraft, steps: Steps) -> None:
        super().__init__("Still to be set", columns=2)
        self._draft, self._steps = draft, steps
        self._is_wanted = self._saw_date = False
        draft.loaded.connect(self._forget)
        draft.checked.connect(self.refresh)
        self.refresh()

    def _forget(self) -> None:
        self._is_wanted = self._saw_date = False
        self.refresh()

    def _go_to_date(self) -> None:
        """A new scheme is dated today, which may be what is wanted."""
        self._saw_date = True
        self._steps.go_to(("valuation_date",))
        self.refresh()

    def refresh(self) -> None:
        model, problems, steps = self._draft.model, self._draft.problems, self._steps
        if not placeholders.began_as_starter(model):
            self.show_needs(())
            return
        accepted = {each.check for each in self._draft.accepted}
        rates = [] if FINANCIAL in accepted else placeholders.placeholder_rates(model)
        sets = [] if MORTALITY in accepted else placeholders.placeholder_mortality(model)
        bases = [] if BENEFITS in accepted else placeholders.placeholder_benefits(model)
        has_members, today = placeholders.has_members(model), model.valuation_date
        # One rate or set may well be the same as the starter's by choice.
        self._is_wanted |= bool(bases) or not has_members or bool({"gilts", "discount"} & {*rates})
        others = [each for each in problems if each.check not in (FINANCIAL, MORTALITY, BENEFITS)]
        needs = [
            Need("Import the members", has_members, steps.import_members),
            Need(
                "Set the valuation date",
                today is not None and (today != date.today() or self._saw_date),
                self._go_to_date,
            ),
            Need("Set up the benefits", not bases, steps.ask_about_benefits),
            Need(
                "Set the discount rate and inflation",
                not rates,
                lambda: steps.go_to(("rates", *rates[:1])),
            ),
            Need(
                "Choose the mortality",
                not sets,
                lambda: steps.go_to(sets[0] if sets else ("mortality_rates",)),
            ),
            Need("Enter the assets", model.assets is not None, lambda: steps.go_to(("assets",))),
            Need(
                f"Look at the errors and warnings ({len(others):,})"
                if others
                else "Look at any warnings",
                has_members and not others,
                steps.show_problems,
            ),
        ]
        self.show_needs(needs if self._is_wanted else ())
