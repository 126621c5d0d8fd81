"""The manual's field reference, written from the models' declarations."""

from collections.abc import Iterator

from superval_gui.basis import kinds
from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import DEFAULTS, TABS
from superval_gui.basis.layout import Layout
from superval_gui.basis.options import MODULES, Group, Option, Section, declarations, full_label
from superval_gui.basis.rates import NAMED_RATE, LinkedRate
from superval_gui.basis.settings import Settings
from superval_gui.calculators.cases import CASES, TITLES, Case, Life

_INTRODUCTION = """# Field reference

Every field, with its key in the scheme file. This page is made from the program's own
declarations by `python packaging/field_reference.py`. [Data formats](data.md) explains how each
kind of value is written, and [the method](method.md) gives the formulas.

A field marked "by sex" takes one value for both, or `{ male = …, female = … }`. A field that has
no effect under the other choices is greyed; its value is kept and ignored."""


def _takes(option: Option) -> str:
    kind = option.kind
    if isinstance(kind, kinds.Choice):
        text = ", ".join(f"`{value}`" for value in kind.labels)
        text += ", or the name of a rate" if isinstance(kind, kinds.IncreaseChoice) else ""
    elif isinstance(kind, kinds.Number) and not isinstance(kind, kinds.Column):
        text = f"{kind.description} ({kind.bounds}{f', in {option.unit}' if option.unit else ''})"
    else:
        text = kind.description
    return text[0].upper() + text[1:] + (", by sex" if option.by_sex else "")


def _default(option: Option) -> str:
    if option.default in (None, ()):
        return "Required" if option.required else option.blank or "None"
    return option.kind.show(option.default)


def _table(
    model: type[Section], modules: tuple[str, ...] = MODULES, without: type[Section] = Section
) -> str:
    lines = ["| Field and key | What it does | Takes | Default |", "|---|---|---|---|"]
    for key, option in declarations(model).items():
        if isinstance(option, Option) and key not in declarations(without):
            used = [each for each in modules if each in option.modules]
            notes = f" Used only {option.when.text}." if option.when else ""
            notes += f" For {' and '.join(used)}." if len(used) < len(modules) else ""
            name = f"{full_label(model, key)}, `{key}`"
            cells = name, option.help + notes, _takes(option), _default(option)
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def _groups(model: type[Section]) -> dict[str, Group]:
    return {key: each for key, each in declarations(model).items() if isinstance(each, Group)}


def _parts() -> Iterator[str]:
    yield from (_INTRODUCTION, "## Scheme", "The keys at the top of the file.", _table(Settings))
    yield "## Financials"
    yield (
        f"In `[rates]`, each name is {NAMED_RATE.description}, in per cent a year "
        f"({NAMED_RATE.bounds}). A list is of one-year forward rates, and its last value continues."
    )
    yield (
        'A rate may instead be a link, such as `discount = { base = "gilts", margin = 1 }`, or a '
        "curve in a file. These have the keys below."
    )
    yield _table(LinkedRate)
    yield (
        'A rate may have a label in `[rate_labels]`, such as `lpi_5 = "LPI 5%"`, and a table in '
        "`[table_labels]`. The window and workbooks show it in place of the name. It changes no "
        "figure, and other settings in the file still use the name."
    )
    for key, group in _groups(Settings).items():
        if key == DEFAULTS:
            sections = ", ".join(f"`[{key}.{tab}]`" for tab in TABS)
            yield f"## {group.label}"
            yield (
                f"{group.help} {sections} have the keys of the tabs of those names, below. "
                "See [shared assumptions](assumptions.md#shared-assumptions)."
            )
        elif key not in (*MODULES, "rates"):
            heading = f"[[{key}]]" if group.shape == "list" else f"[{key}]"
            yield from (f"## {group.label}", f"{group.help} In `{heading}`.", _table(group.model))
        if key == "data":
            yield "The import dialog saves these for each file, as in `[data.actives_layout]`."
            yield "A further file, as in `[[data.actives_more]]`, has the same keys and a `file`."
            yield _table(Layout)
    for key, group in _groups(Basis).items():
        yield f"## {group.label}"
        yield f"{group.help} In `{key}`, within a basis for {', '.join(group.modules)}."
        if key == "main":
            yield from ("The first two keys belong to the basis itself.", _table(Basis))
        yield _table(group.model, group.modules)
    yield from (
        "## All calculators",
        "A case file also has a valuation date, tables and mortality sets, as above.",
    )
    yield from (_table(Case), "In `member` and `spouse`:", _table(Life))
    for kind, model in CASES.items():
        yield from (
            f"## {TITLES[kind]} calculator",
            f'With `calculator = "{kind}"`.',
            _table(model, without=Case),
        )


def field_reference() -> str:
    return "\n\n".join(_parts()) + "\n"
