"""The whole scheme file."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from pydantic import Field, PlainValidator, PrivateAttr, model_validator

from superval_gui.basis.acceptances import Warned, parse_acceptances
from superval_gui.basis.accounts import Accounts
from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import TITLE, Defaults, inherited_keys, written_out
from superval_gui.basis.equalisation import GmpEqualisation
from superval_gui.basis.funding import Funding
from superval_gui.basis.kinds import (
    Changes,
    Choice,
    File,
    Flag,
    Number,
    RateNames,
    Text,
    Whole,
)
from superval_gui.basis.layout import FurtherFile, Layout
from superval_gui.basis.options import MODULES, Section, group, option, when
from superval_gui.basis.ppf import Ppf
from superval_gui.basis.rates import LinkedRate, ParsedRate
from superval_gui.basis.roll_forward import RollForwardSettings
from superval_gui.basis.sets import LabelsByName, WithSets
from superval_gui.basis.statutory import Statutory
from superval_gui.basis.tabs.shared import RateValue
from superval_gui.problems import KeyPath


def _members_file(module: str) -> Any:
    help = f"The CSV, text or Excel file of {module}."
    return option(File(), None, f"{module.title()} file", help, blank="None")


def _layout(module: str) -> Any:
    return group(Layout, f"{module.title()} layout", f"How the file of {module} is read.")


def _more(module: str) -> Any:
    help = f"Further files or sheets of {module}. A pension that one of them lacks is 0 there."
    return group(FurtherFile, f"More {module}", help, shape="list", item="file")


class DataFile(NamedTuple):
    link: str
    layout: Layout
    link_key: KeyPath
    layout_key: KeyPath


class Data(Section):
    actives: str | None = _members_file("actives")
    deferreds: str | None = _members_file("deferreds")
    pensioners: str | None = _members_file("pensioners")
    grouped_amounts: str = option(
        Choice({"total": "Totals for the group", "average": "Averages for one member"}),
        "total",
        "Grouped amounts (NOM)",
        "Whether the salaries, pensions and funds in a row that stands for NOM members are their "
        "total or their average.",
    )
    leave_out_errors: bool = option(
        Flag(),
        False,
        "Value without members in error",
        "Members whose data has errors are left out instead of stopping the run. The summary and "
        "the workbook say how many.",
    )
    actives_layout: Layout = _layout("actives")
    deferreds_layout: Layout = _layout("deferreds")
    pensioners_layout: Layout = _layout("pensioners")
    actives_more: tuple[FurtherFile, ...] = _more("actives")
    deferreds_more: tuple[FurtherFile, ...] = _more("deferreds")
    pensioners_more: tuple[FurtherFile, ...] = _more("pensioners")

    def files(self, module: str) -> list[DataFile]:
        layout, more = f"{module}_layout", f"{module}_more"
        first = getattr(self, module), getattr(self, layout), ("data", module), ("data", layout)
        further = (
            DataFile(each.file, each, ("data", more, at, "file"), ("data", more, at))
            for at, each in enumerate(getattr(self, more))
        )
        return [each for each in (DataFile(*first), *further) if each.link is not None]


class Scenario(Section):
    name: str = option(Text(), None, "Name", "The scenario's heading in results.", required=True)
    discount_shift: float = option(
        Number(-10, 10),
        0.0,
        "Discount rate",
        "Added to pre- and post-retirement interest in every basis.",
        unit="% a year",
        frame="Shifts",
    )
    inflation_shift: float = option(
        Number(-10, 10),
        0.0,
        "Inflation",
        "Added to the rates chosen as inflation. Whatever is linked to them moves too, through "
        "any floors and caps.",
        unit="% a year",
    )
    mortality_percent: float = option(
        Number(-90, 500), 0.0, "Mortality rating", "Scales all mortality: −10 is 90%.", unit="%"
    )
    age_rating: int = option(
        Whole(-9, 9), 0, "Age rating", "Added to every mortality age rating.", unit="years"
    )
    married_shift: float = option(
        Number(-100, 100),
        0.0,
        "Proportion married",
        "Added to the proportion married at every age, within 0 and 100%.",
        unit="points",
    )
    changes: tuple[dict[str, Any], ...] = option(
        Changes(),
        (),
        "Changed settings",
        "Settings that differ from the scheme's own. They are applied before the shifts.",
        frame="Settings",
    )


def _bases(module: str) -> Any:
    help = f"A basis for each group of {module} with its own benefits or assumptions."
    return group(Basis, module.title(), help, shape="list", item="basis")


class Settings(WithSets):
    name: str = option(Text(), "Unnamed scheme", "Scheme name", "The heading of every report.")
    funding_method: str = option(
        Choice({"projected_unit": "Projected unit", "attained_age": "Attained age"}),
        "projected_unit",
        "Funding method",
        "Future service is the service within the control period, or all of it to retirement.",
        frame="Funding",
    )
    control_period: int = option(
        Whole(1, 100),
        1,
        "Control period",
        "The years of future service that the contribution rate pays for.",
        unit="years",
        when=when("under projected unit", "funding_method", "projected_unit"),
    )
    assets: float | None = option(
        Number(0, 1e13),
        None,
        "Assets",
        "The value of the assets, for the surplus and funding level.",
        unit="£",
        blank="Not entered",
    )
    exact_age: bool = option(
        Flag(),
        False,
        "Interpolate to exact age",
        "Values each member at the birthdays before and after, and interpolates. This removes "
        "the jump when age nearest changes.",
    )
    inflation: tuple[str, ...] = option(
        RateNames(),
        (),
        "Rates of inflation",
        "The rates that the inflation sensitivity, IE01 and a scenario's inflation shift move. "
        "Whatever is linked to them moves too.",
        blank="None",
    )
    rates: dict[str, ParsedRate] = group(
        LinkedRate,
        "Financials",
        "Named rates: each a figure, a curve, or a link to another rate or a file.",
        shape="named",
        item="rate",
    )
    rate_labels: LabelsByName = Field(default_factory=dict)
    statutory: Statutory = group(
        Statutory, "Statutory history", "Years added to the statutory figures that are built in."
    )
    data: Data = group(Data, "Member data", "The files of members.")
    defaults: Defaults = group(
        Defaults, TITLE, "Each basis takes any of these that it does not set itself."
    )
    actives: tuple[Basis, ...] = _bases("actives")
    deferreds: tuple[Basis, ...] = _bases("deferreds")
    pensioners: tuple[Basis, ...] = _bases("pensioners")
    scenarios: tuple[Scenario, ...] = group(
        Scenario,
        "Scenarios",
        "Variations on the scheme, run as a batch.",
        shape="list",
        item="scenario",
    )
    gmp_equalisation: GmpEqualisation = group(
        GmpEqualisation, "GMP equalisation", "The method, and how arrears are worked out."
    )
    ppf: Ppf = group(Ppf, "PPF section 179", "The assumptions for a section 179 run.")
    funding: Funding = group(
        Funding, "Funding plan", "Maturity, low dependency and the recovery plan."
    )
    roll_forward: RollForwardSettings = group(
        RollForwardSettings, "Roll-forward", "What has happened since the valuation."
    )
    accounts: Accounts = group(
        Accounts, "Accounts", "The previous valuation, and what has been paid since."
    )
    # Like labels, these are not declared as settings, so no fingerprint or comparison sees them.
    accepted_warnings: Annotated[dict[Warned, str], PlainValidator(parse_acceptances)] = Field(
        default_factory=dict
    )

    _inherited: frozenset[KeyPath] = PrivateAttr(default=frozenset())

    @model_validator(mode="wrap")
    @classmethod
    def _inherit(cls, document: Any, validate: Callable[[Any], "Settings"]) -> "Settings":
        """Each basis holds what it inherits, so whatever reads a basis need not know of sharing."""
        if not isinstance(document, dict):
            return validate(document)
        settings = validate(written_out(document))
        if settings.gmp_equalisation.method != "none":
            bases = {each: tuple(map(Basis.equalising, settings.bases(each))) for each in MODULES}
            settings = settings.model_copy(update={k: v for k, v in bases.items() if v})
        settings._inherited = inherited_keys(document)
        return settings

    @property
    def inherited(self) -> frozenset[KeyPath]:
        """The keys of the bases' values that come from the shared assumptions."""
        return self._inherited

    def bases(self, module: str) -> tuple[Basis, ...]:
        bases: tuple[Basis, ...] = getattr(self, module)
        return bases

    def discount_rates(self) -> list[RateValue]:
        return [
            rate
            for module in MODULES
            for basis in self.bases(module)
            for rate in basis.financial.discount_rates(module).values()
        ]
