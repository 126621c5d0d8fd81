"""The basis as the window's tabs set it out. Every setting that has an effect is in one grid."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import DEFAULTS, TITLE
from superval_gui.basis.differences import Change
from superval_gui.basis.options import MODULES, Group, declarations
from superval_gui.basis.rates import FILE_KEYS
from superval_gui.basis.settings import Settings
from superval_gui.basis.walk import Setting, walk
from superval_gui.reports import in_words
from superval_gui.reports.as_run import cell_of, is_worth_listing
from superval_gui.reports.grids import Field, Grid, shown
from superval_gui.scheme import Scheme
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.rate_words import change_in_words

SHARED = "*"
_MOST_BASES = 5
# These have grids or sheets of their own, or show in each basis that inherits them.
_ELSEWHERE = (*MODULES, DEFAULTS)


class _Writer:
    def __init__(self, scheme: Scheme) -> None:
        self.scheme, self.labels = scheme, labels_of(scheme.settings)

    def value(self, halves: Sequence[Setting]) -> str:
        """Of one field, which has a half for each sex that it applies to."""

        def text(each: Setting) -> str:
            cell = cell_of(each, self.labels, self.scheme.sheets.get(str(each.key[0])))
            is_money = each.option.unit.startswith("£") and not isinstance(cell, str)
            written = f"{cell:,.12g}" if is_money else shown(cell, "number")
            return written + SHARED * each.inherited

        texts = {each.sex: text(each) for each in halves}
        if len(set(texts.values())) == 1 and (len(texts) == 2 or "" in texts):
            return next(iter(texts.values()))
        return ", ".join(f"{sex[0].upper()} {each}" for sex, each in texts.items())

    def fields(self, settings: Iterable[Setting]) -> Iterator[tuple[Setting, str]]:
        for _, halves in groupby(settings, lambda each: each.field_key):
            own = list(halves)
            yield own[0], self.value(own)

    def in_brief(self, settings: Iterable[Setting]) -> str:
        """An item of a list, by whatever is not at its default."""
        parts = []
        for _, halves in groupby(settings, lambda each: each.field_key):
            own = list(halves)
            if own[0].key[-1] != "name" and any(it.value != it.option.default for it in own):
                parts.append(f"{_label(own[0])}: {self._with_changes(own)}")
        return "; ".join(parts)

    def _with_changes(self, own: list[Setting]) -> str:
        if own[0].key[-1] != "changes":
            return self.value(own)
        changes = (Change(tuple(it["key"]), None, it.get("value")) for it in own[0].value)
        words = (change_in_words(self.scheme.settings, each) for each in changes)
        return ", ".join(f"{what} is {new}" for what, _, new in words)


def _label(setting: Setting) -> str:
    unit = setting.option.unit
    return f"{setting.full_label} ({unit})" if unit else setting.full_label


def _pairs(title: str, heading: str, rows: list[tuple[str, str]]) -> Grid:
    return Grid(
        title, [Field(heading, [it[0] for it in rows]), Field("As run", [it[1] for it in rows])]
    )


def scheme_grids(scheme: Scheme) -> list[Grid]:
    """What belongs to no one basis: the scheme's page, the rates, and each other page in use."""
    writer, settings = _Writer(scheme), [it for it in walk(scheme.settings) if is_worth_listing(it)]
    general = [(_label(it), text) for it, text in writer.fields(s for s in settings if not s.trail)]
    rates = [
        (in_words.rate_name(scheme, it), in_words.rate_text(scheme, it)) for it in scheme.sets.rates
    ]
    grids = [_pairs("Scheme", "Setting", general), _pairs("Financials, a year", "Rate", rates)]
    others = (it for it in settings if it.trail and it.key[0] not in _ELSEWHERE)
    # A link is already in words, but not how its file is read.
    others = (it for it in others if it.key[0] != "rates" or it.key[-1] in FILE_KEYS)
    for key, own in groupby(others, lambda each: each.key[0]):
        declared = declarations(Settings)[str(key)]
        assert isinstance(declared, Group)
        if declared.shape == "one":
            fields = writer.fields(own)
            rows = [(" › ".join([*it.trail[1:], _label(it)]), text) for it, text in fields]
        else:
            items = groupby(own, lambda each: writer.labels.trail(each)[1])
            rows = [(name, text) for name, each in items if (text := writer.in_brief(each))]
        title = "Curves read from files" if key == "rates" else declared.label
        grids.append(_pairs(title, "Setting" if declared.shape == "one" else "Name", rows))
    return [each for each in grids if len(each)]


def _of_bases(scheme: Scheme) -> dict[str, list[Setting]]:
    found: dict[str, list[Setting]] = {}
    for each in walk(scheme.settings):
        if each.key[0] in MODULES and each.relevant:
            found.setdefault(": ".join(each.trail[:2]), []).append(each)
    return found


def tab_grids(scheme: Scheme) -> list[Grid]:
    """A grid for each tab, with the bases side by side."""
    writer, bases, grids = _Writer(scheme), list(_of_bases(scheme).items()), []
    tabs = {
        k: it
        for k, it in declarations(Basis).items()
        if isinstance(it, Group) and it.shape == "one"
    }
    for start in range(0, len(bases), _MOST_BASES):
        for tab, declared in tabs.items():
            keys = (tab, "categories") if tab == "main" else (tab,)
            columns = {
                name: {
                    _label(it): text
                    for it, text in writer.fields(s for s in own if s.key[2] in keys)
                }
                for name, own in bases[start : start + _MOST_BASES]
            }
            labels = list(dict.fromkeys(label for each in columns.values() for label in each))
            fields = [
                Field(name, [own.get(it, "") for it in labels])
                for name, own in columns.items()
                if own
            ]
            is_shared = any(text.endswith(SHARED) for each in fields for text in each.values)
            note = f"{SHARED} From the {TITLE.lower()}." if is_shared else ""
            grids += (
                [Grid(declared.label, [Field("Setting", labels), *fields], note)] if labels else []
            )
    return grids


def list_grids(scheme: Scheme) -> list[Grid]:
    """The salaries, slices, PUPs and pensions of each basis, in order."""
    writer, grids = _Writer(scheme), []
    for name, own in _of_bases(scheme).items():
        listed = (each for each in own if len(each.key) > 4 and isinstance(each.key[3], int))
        for tab, settings in groupby(listed, lambda each: each.trail[2]):
            items = groupby(settings, lambda each: (each.key[3], each.trail[3]))
            rows = [(title, writer.in_brief(each)) for (_, title), each in items]
            grids.append(_pairs(f"{name}: {tab}", "Name", rows))
    return grids
