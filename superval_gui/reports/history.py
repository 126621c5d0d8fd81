"""The statutory history that a run had, for the workbook."""

from superval_gui.basis.options import declarations
from superval_gui.basis.statutory import Statutory
from superval_gui.phrases import listed
from superval_gui.reports.grids import Field, Grid
from superval_gui.scheme import Scheme
from superval_gui.tables.legislation import published

_LABELS = {name: each.label for name, each in declarations(Statutory).items()}


def uses_history(scheme: Scheme) -> bool:
    settings = scheme.settings
    is_at_leaving = any(basis.main.is_at_leaving for basis in settings.deferreds)
    has_own = any(own for _, own in settings.statutory)
    return has_own or (is_at_leaving and "deferreds" in scheme.members)


def history_grid(scheme: Scheme) -> Grid:
    series = {name: getattr(scheme.sets.history, name) for name in _LABELS}
    years = sorted({year for figures in series.values() for year in figures})
    fields = [Field("Year", [str(year) for year in years])]
    fields += [
        Field(
            _LABELS[name],
            [round(figures[it], 4) if it in figures else None for it in years],
            "number",
        )
        for name, figures in series.items()
    ]
    added = [
        [_LABELS[name] for name, own in scheme.settings.statutory if year in dict(own)]
        for year in years
    ]
    if any(added):
        fields.append(Field("From the scheme file", [listed(e) if e else "" for e in added]))
    return Grid("Statutory history, %", fields, "Orders are by the year of their April.")


def sources() -> list[str]:
    return [f"{label}: {published(name)['source']}." for name, label in _LABELS.items()]
