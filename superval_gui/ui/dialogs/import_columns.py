"""One module's tab of the import: what each column is for, above the members as they are read."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGroupBox, QWidget

from superval_gui.basis.layout import PERIODS, Layout
from superval_gui.basis.options import Option, declarations
from superval_gui.basis.tabs.shared import PPF_PERIODS
from superval_gui.extract import roles
from superval_gui.extract.columns import OWN_NRA, WHOLE_PENSION, Column
from superval_gui.extract.parts import Part
from superval_gui.members.members import Members
from superval_gui.members.sheet import MemberSheet
from superval_gui.ui.forms.questions import Cell, Figure, Pick, Questions, in_tab_order, remark_on
from superval_gui.ui.grids.member_grid import MemberGrid
from superval_gui.ui.looks.widgets import column, holding, row, scrolling

# The text for each choice of a tranche's key.
TermChoices = dict[str, dict[Any, str]]
_TERMS = {"increase": "Increases", "revaluation": "Revaluation", "ppf_period": "PPF period"}
_TERMS[OWN_NRA] = "NRA"


class ColumnsTab(QWidget):
    answered = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.money, self.items = Questions("Columns of money"), Questions("Other items")
        self.preview, members = MemberGrid(), QGroupBox("As read")
        self.preview.setMinimumHeight(200)
        members.setLayout(column(self.preview, margin=8))
        for table in (self.money, self.items):
            table.answered.connect(self.answered)
        below = row(column(self.items, None), (members, 1))
        self.setLayout(column(scrolling(holding(column(self.money, (below, 1), margin=8)))))

    def show_part(
        self, part: Part, choices: TermChoices, sheet: MemberSheet | None, members: Members | None
    ) -> None:
        terms = [key for key in _TERMS if any(key in each.terms for each in part.columns)]
        if not terms and any(each.terms for each in part.columns):
            terms = ["increase"]
        unset: dict[Any, str] = {None: "Not set"}
        choices = choices | {"ppf_period": unset | PPF_PERIODS}
        given = {each.terms[OWN_NRA].value for each in part.columns if OWN_NRA in each.terms}
        usual: dict[Any, str] = {None: "As basis"}
        ages = sorted({*range(50, 76), *filter(None, given)})
        choices[OWN_NRA] = usual | {age: str(age) for age in ages}
        self.money.ask(
            ("Column", "Total, £", "Role", "Amounts are", *(_TERMS[key] for key in terms), ""),
            [_money_row(part, each, terms, choices) for each in part.columns],
        )
        headings = {"": "Not in this file"} | {each: each for each in part.sheet.headings if each}
        rows: list[list[Cell]] = [
            [name, Pick(name, each, headings)] for name, each in part.items.items()
        ]
        for key, answer in (("date_order", part.date_order), ("decimal_mark", part.decimal_mark)):
            option = declarations(Layout)[key]
            assert isinstance(option, Option)
            offered = {None: option.blank, **getattr(option.kind, "labels", {})}
            rows.append([option.label, Pick(option.label, answer, offered, option.help)])
        self.items.ask((), rows)
        self.preview.show_members(sheet, members)
        in_tab_order(self.money, self.items, self.preview.table)


def _money_row(part: Part, each: Column, terms: list[str], choices: TermChoices) -> list[Cell]:
    name, offered = each.heading, roles.roles_for(part.module)
    if each.role.value == roles.IN_USE:
        offered = {roles.IN_USE: "Used by a basis"}
    is_yearly = each.role.value not in (roles.IGNORED, "ACW")
    cells: list[Cell] = [
        name,
        Figure(f"{each.total:,.2f}"),
        Pick(f"Role of {name}", each.role, offered),
        Pick(f"Period of {name}", each.period, PERIODS) if is_yearly else "",
        *(
            Pick(f"{_TERMS[key]} of {name}", each.terms[key], choices[key])
            if key in each.terms
            else ""
            for key in terms
        ),
    ]
    if "of" in each.terms:
        pensions = part.money.having(roles.PENSION) if part.module == "pensioners" else []
        whose = {WHOLE_PENSION: "Of the whole pension"} | {
            p.heading: f"Of {p.heading}" for p in pensions
        }
        help = "The pension whose increases it follows."
        cells[4] = Pick(f"Pension of {name}", each.terms["of"], whose, help)
    return [*cells, remark_on(each.role, *each.terms.values())]
