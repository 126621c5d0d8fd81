"""The import's first tab: who is in the extract, and what only a person can answer."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from superval_gui.basis.kinds import Date
from superval_gui.basis.layout import MEANINGS, PERIODS, Layout
from superval_gui.basis.options import declarations
from superval_gui.basis.tabs.main import AMOUNTS_AT
from superval_gui.extract import roles
from superval_gui.extract.parts import Part
from superval_gui.extract.plan import Plan
from superval_gui.extract.statuses import DESTINATIONS
from superval_gui.ui.forms.questions import (
    Cell,
    Figure,
    Pick,
    Questions,
    Remark,
    in_tab_order,
    remark_on,
)
from superval_gui.ui.looks.widgets import column, holding, label, restyle, row, scrolling, show_text

_INCLUDED = {False: "Exclude the GMP", True: "Include the GMP"}
_DATE_HELP = "Pensions and GMP at leaving are revalued from each member's date of leaving."
_STATUS_HELP = "The column that says whether each row is an active, a deferred or a pensioner."


def title_of(part: Part, plan: Plan) -> str:
    is_alone = sum(each.module == part.module for each in plan.parts) == 1
    return part.module.capitalize() + ("" if is_alone else f" ({part.source.title})")


class Overview(QWidget):
    answered = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.sheets, self.groups = Questions("How each sheet is laid out"), Questions("Who is who")
        self.codes, self.amounts = Questions("What the codes mean"), Questions("The amounts")
        self.tables = self.sheets, self.groups, self.codes, self.amounts
        self.date, self._date_remark = QLineEdit(), label(wrap=True)
        self.date.setAccessibleName("Valuation date")
        self.date.setFixedWidth(self.fontMetrics().horizontalAdvance("00/00/0000") + 24)
        self.date.editingFinished.connect(self._on_date)
        self._notes = label(role="banner", wrap=True)
        for table in self.tables:
            table.answered.connect(self.answered)
            table.hide()
        self._notes.hide()
        dated = row(label("Valuation date"), self.date, (self._date_remark, 1))
        top = row(column(self.sheets, self.codes, None), (column(self.groups, None), 1))
        content = column(dated, self._notes, top, self.amounts, None, margin=8)
        self.setLayout(column(scrolling(holding(content))))

    @property
    def has_bad_date(self) -> bool:
        return bool(self.date.property("invalid"))

    def _on_date(self) -> None:
        if not self.date.isModified():
            return
        self.date.setModified(False)
        try:
            day: date | None = Date().parse(Date().from_text(self.date.text()))
        except ValueError:
            day = None
        restyle(self.date, "invalid", day is None)
        self.answered.emit(("valuation date",), day)

    def show_plan(self, plan: Plan) -> None:
        day = plan.valuation_date
        if not self.has_bad_date and not self.date.isModified():
            self.date.setText(Date().show(day.value))
        why = "Type a date as 31/03/2026" if self.has_bad_date else day.why
        self._date_remark.setText(why)
        restyle(
            self._date_remark,
            "role",
            "error" if self.has_bad_date else "warning" if day.is_doubtful else "quiet",
        )
        show_text(self._notes, " ".join(plan.notes))
        self._ask_of_sheets(plan)
        self._ask_of_codes(plan)
        self.amounts.ask(
            ("", "Amounts are", "As at", "Pensions", ""),
            [self._amounts(part, title_of(part, plan)) for part in plan.parts],
        )
        in_tab_order(self.date, self.sheets, self.codes, self.groups, self.amounts)

    def _ask_of_sheets(self, plan: Plan) -> None:
        sheets: list[list[Cell]] = []
        groups: list[list[Cell]] = []
        tranches_help = declarations(Layout)["tranche_column"].help
        for each in plan.surveys:
            title, columns = each.source.title, {name: name for name in each.choices}
            by_tranche = {"": "Member"} | {name: f"Tranche, by {name}" for name in each.choices}
            sheets.append(
                [
                    title,
                    Pick(
                        f"Status in {title}",
                        each.status_column,
                        {"": "None"} | columns,
                        _STATUS_HELP,
                    ),
                    Pick(f"Rows of {title}", each.tranche_column, by_tranche, tranches_help),
                ]
            )
            for at, group in enumerate(each.groups):
                status = "All rows" if group.status is None else group.status or "(blank)"
                pick = Pick(f"{title}: {status}", group.goes_to, DESTINATIONS)
                count = Figure(f"{group.count:,}")
                groups.append(["" if at else title, status, count, pick, remark_on(group.goes_to)])
        self.sheets.ask(("", "Status column", "A row for each"), sheets)
        self.groups.ask(("", "Status", "Members", "They are", ""), groups)

    def _ask_of_codes(self, plan: Plan) -> None:
        asked = {code.means.question: (part, code) for part in plan.parts for code in part.codes}
        rows: list[list[Cell]] = []
        for part, code in asked.values():
            heading = part.sheet.heading(code.item)
            pick = Pick(f"{heading} {code.code}", code.means, MEANINGS[code.item].labels)
            rows.append([heading, code.code, pick, ""])
        self.codes.ask(("Column", "Code", "Means", ""), rows)

    def _amounts(self, part: Part, title: str) -> list[Cell]:
        money, includes = part.money, part.money.includes_gmp
        help = "For columns whose headings do not say. Each can be set on its module's tab."
        valued = money.having(*set(roles.ROLES) - {roles.TOTAL, roles.IGNORED}, roles.IN_USE)
        passed = money.having(roles.TOTAL, roles.IGNORED)
        words = f"Valued: {', '.join(each.heading for each in valued) or 'no column'}."
        words += f" Not valued: {', '.join(each.heading for each in passed)}." if passed else ""
        dated = money.amounts_at
        words = f"{dated.why}. {words}" if dated and dated.why and not dated.is_doubtful else words
        doubts = [each for each in (dated, includes, money.period) if each and each.is_doubtful]
        words = " ".join([*(f"{each.why}." for each in doubts), words])
        has_doubts = any(each.is_doubtful for each in money.columns)
        words += f" Check them on the {title} tab." if has_doubts else ""
        return [
            title,
            Pick(f"Amounts of {title}", money.period, PERIODS, help),
            Pick(f"Date of {title}", dated, AMOUNTS_AT, _DATE_HELP) if dated else "",
            Pick(f"GMP of {title}", includes, _INCLUDED) if includes else "",
            Remark(words, bool(doubts or has_doubts)),
        ]
