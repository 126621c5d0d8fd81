"""What a field offers, in the user's words, and what is stored for each."""

from dataclasses import dataclass, field
from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.options import MODULES, Option
from superval_gui.members.contents import contents
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import KeyPath
from superval_gui.scheme.labels import labels_of, rate_in_brief
from superval_gui.tables.library import FORMULAE, NAMED
from superval_gui.ui.forms.hints import rate_now
from superval_gui.ui.state.draft import Draft


@dataclass(frozen=True)
class Names:
    """`texts` has what is shown for each name that may be stored. Only some are `offered`."""

    kind: kinds.Kind
    texts: dict[str, str]
    offered: list[str]
    # A column goes by several names, which all lead to the one in `texts`.
    sheet: MemberSheet | None = None
    by_position: dict[int | None, str] = field(default_factory=dict)

    def usual(self, value: Any) -> Any:
        if self.sheet is None or not isinstance(value, str) or value in self.texts:
            return value
        return self.by_position.get(self.sheet.position(value), value)

    def show(self, value: Any) -> str:
        if isinstance(value, str):
            return self.texts.get(self.usual(value), value)
        return self.kind.show(value)

    def from_text(self, text: str) -> Any:
        """Takes a label or a heading, a name, or whatever else the kind of value takes."""
        value = self.kind.from_text(text)
        if not isinstance(value, str):
            return value
        exact = [name for name, shown in self.texts.items() if shown == value]
        if exact or value in self.texts:
            return exact[0] if exact else value
        alike = [name for name, shown in self.texts.items() if shown.casefold() == value.casefold()]
        return alike[0] if len(alike) == 1 else value


def names_for(draft: Draft, option: Option, key: KeyPath) -> Names:
    """The rates, tables or data columns that the setting at `key` may name."""
    kind = option.kind
    if isinstance(kind, kinds.Amount | kinds.AgeOrColumn | kinds.Moment | kinds.DateColumn):
        return _columns(kind, draft.sheets.get(str(key[0])))
    if isinstance(kind, kinds.PastRate):
        return Names(kind, {kinds.STATUTORY: kind.show(kinds.STATUTORY)}, [kinds.STATUTORY])
    texts = labels_of(draft.model).of_kind(kind)
    if isinstance(kind, kinds.Table):
        published = list(NAMED) if key[-1] in ("table", "premium_table") else []
        published += [name for name in FORMULAE if name.endswith(str(key[-1]).upper())]
        texts = {name: name for name in published} | texts
    if isinstance(kind, kinds.Rate) and key[0] == "rates":
        # A rate may not follow itself, even by way of others.
        book = draft.book
        return Names(kind, texts, [n for n in texts if not book.moves_with(n, [str(key[1])])])
    return Names(kind, texts, list(texts))


def _columns(kind: kinds.Kind, sheet: MemberSheet | None) -> Names:
    is_date = isinstance(kind, kinds.Moment)
    wanted = {"date"} if is_date or isinstance(kind, kinds.DateColumn) else {"money", "number"}
    if isinstance(kind, kinds.AgeOrColumn):
        wanted = {"date", "number"}
    texts = {name: name for name in kinds.MOMENTS if is_date}
    offered, by_position = list(texts), dict[int | None, str]()
    for each in contents(sheet) if sheet is not None else ():
        if is_date and each.name.upper() in kinds.MOMENTS:
            continue
        is_doubtful = not isinstance(kind.from_text(each.heading), str) or (
            is_date and each.heading.upper() in kinds.MOMENTS
        )
        texts[each.name] = f"{each.heading} (column)" if is_doubtful else each.heading
        by_position[each.position] = each.name
        if each.holds in wanted:
            offered.append(each.name)
    return Names(kind, texts, offered, sheet, by_position)


def choices_for(draft: Draft, option: Option, key: KeyPath) -> dict[Any, str]:
    """The text for each value of a field that is only ever picked from a list."""
    kind, model = option.kind, draft.model
    basis = draft.section(key[:2]) if len(key) > 2 and key[0] in MODULES else None
    if isinstance(kind, kinds.RateChoice) and basis is not None:
        on_tab = {
            value: _with_rate(draft, text, (*key[:2], "financial", kind.setting.format(value)))
            for value, text in kind.labels.items()
        }
        return on_tab | {
            name: f"{text} ({now})"
            if (now := rate_now(draft, name)) and now not in text.split()
            else text
            for name, text in labels_of(model).of_kind(kind).items()
        }
    if isinstance(kind, kinds.Choice):
        return kind.labels
    if isinstance(kind, kinds.SalaryName):
        return {each.name: each.name for each in (basis.salaries if basis else ()) if each.name}
    if isinstance(kind, kinds.ScenarioName):
        return {each.name: each.name for each in draft.section(("scenarios",)) if each.name}
    is_rates = isinstance(kind, kinds.MortalityName)
    return {n: n for n in (model.mortality_rates if is_rates else model.mortality_improvements)}


def _with_rate(draft: Draft, text: str, key: KeyPath) -> str:
    """A faulty entry has no figure to show, though the model has a default in its place."""
    held = draft.value(key)
    try:
        rate = draft.section(key) if held is None else kinds.Rate().parse(held)
    except ValueError:
        return text
    if rate is None:
        return text
    now = rate_now(draft, rate) if isinstance(rate, str) else rate_in_brief(rate)
    if isinstance(rate, str) and " to " in now:  # A curve's name is shorter, and says more.
        now = labels_of(draft.model).rates.get(rate, rate)
    return f"{text} ({now})" if now else text
