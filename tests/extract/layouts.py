"""The same eight invented members, as four administrators might export them."""

import csv
from datetime import date

import openpyxl

# Reference, sex, born, joined, salary, post-88 GMP
ACTIVES = [
    ("A1", "M", date(1970, 5, 14), date(1994, 8, 15), 42000.50, 312.00),
    ("A2", "F", date(1981, 2, 23), date(2006, 1, 19), 36500.25, 0),
]
# Reference, sex, born, left, then pre-97 excess, post-97, post-05, pre-88 GMP and post-88 GMP
DEFERREDS = [
    ("D1", "F", date(1968, 6, 22), date(2010, 7, 21), 1200.60, 2400.00, 960.12, 104.00, 520.00),
    ("D2", "M", date(1972, 1, 17), date(2003, 4, 28), 600.00, 1800.24, 0, 0, 260.00),
]
PENSIONERS = [
    ("P1", "M", date(1950, 3, 24), date(2015, 3, 24), 6000.00, 3000.36, 1200.00, 1040.00, 780.00),
    ("P2", "F", date(1955, 9, 30), date(2015, 9, 30), 2400.48, 1440.00, 720.00, 208.00, 416.00),
    ("P3", "M", date(1958, 11, 15), date(2023, 11, 15), 0, 4800.00, 3600.84, 0, 0),
]
WIDOWS = [("W1", "F", date(1947, 8, 27), date(2013, 11, 20), 1800.00, 360.12, 0, 156.00, 104.00)]
# Added up by hand from the figures above.
VALUED = [
    "Salaries: £78,500.75; GMP: £312.00",
    "Pensions and GMP: £7,844.96",
    "Pensions and GMP: £28,025.80",
]
COUNTS = {"actives": 2, "deferreds": 2, "pensioners": 3, "dependants": 1}
_PENSIONS = ["Pre 97 XS pension", "Post 97 pension", "Post 05 pension", "Pre 88 GMP", "Post 88 GMP"]


def write_book(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        for row in rows:
            csv.writer(file).writerow(f"{c:%d/%m/%Y}" if isinstance(c, date) else c for c in row)
    return path


def sheet_for_each_module(folder):
    def titled(who, headings, rows):
        amounts = [at for at, cell in enumerate(rows[0]) if isinstance(cell, float)]
        total = [sum(row[at] for row in rows) if at in amounts else None for at in range(10)]
        titles = [["Tin Kettle Pension Scheme"], [f"{who} as at 31 March 2026"], []]
        who_is = ["Member Ref", "Sex", "Date of Birth"]
        return [*titles, who_is + headings, *rows, [], ["Total", *total[1:]]]

    paid = [(*row, "Pensioner") for row in PENSIONERS] + [(*row, "Widow") for row in WIDOWS]
    serving = ["Date Joined Scheme", "Pensionable Salary", "Post 88 GMP"]
    sheets = {
        "Notes": [["Prepared for the trustees"]],
        "Actives": titled("Actives", serving, ACTIVES),
        "Deferreds": titled("Deferreds", ["Date of Leaving", *_PENSIONS], DEFERREDS),
        "In payment": titled("Pensioners", ["Date of Retirement", *_PENSIONS, "Status"], paid),
    }
    return [write_book(folder / "extract.xlsx", sheets)]


def one_sheet_of_codes(folder):
    """Statuses are initials, GMP is weekly, one column is a total, and one member has died."""
    headings = "REF STATUS GENDER BIRTH_DATE DATE_JOINED DATE_LEFT DATE_RETIRED PENS_SALARY "
    headings += "XS_PRE97 PEN_97_05 PEN_POST05 GMP_PRE88_PW GMP_POST88_PW TOTAL_PEN"
    rows = [headings.split()]
    for name, sex, born, joined, salary, gmp in ACTIVES:
        rows.append([name, "A", sex, born, joined, "", "", salary, "", "", "", "", gmp / 52, ""])
    gone = [("X1", "M", date(1940, 1, 13), date(2005, 1, 13), 999.99, 0, 0, 0, 0)]
    for status, members in (("D", DEFERREDS), ("P", PENSIONERS), ("W", WIDOWS), ("Deceased", gone)):
        for name, sex, born, day, *amounts in members:
            dates = ["", day, ""] if status == "D" else ["", "", day]
            money = [*amounts[:3], amounts[3] / 52, amounts[4] / 52, round(sum(amounts), 2)]
            rows.append([name, status, sex, born, *dates, "", *money])
    return [write_csv(folder / "valdata.csv", rows)]


def file_for_each_kind(folder):
    """Pensions include the GMP, which is given whole and post-88. Widows have no post-05 column."""

    def rows(members):
        for *who, early, middle, late, pre_88, post_88 in members:
            gmp = pre_88 + post_88
            yield [*who, round(early + gmp, 2), gmp, post_88, middle, late]

    who = ["Scheme number", "M/F", "Born"]
    money = ["Pension to 5/4/97 incl GMP", "Total GMP", "GMP post 1988", "Pension 1997-2005"]
    money += ["Pension from April 2005"]
    serving = [*who, "Date of entry", "Pensionable pay", "GMP post 1988"]
    widows = [row[:-1] for row in ([*who, "Pension start date", *money], *rows(WIDOWS))]
    return [
        write_csv(folder / "Contributing members.csv", [serving, *ACTIVES]),
        write_csv(folder / "Preserved.csv", [[*who, "Exit date", *money], *rows(DEFERREDS)]),
        write_csv(folder / "Spouses.csv", widows),
        write_csv(folder / "Retired.csv", [[*who, "Date retired", *money], *rows(PENSIONERS)]),
    ]


def row_for_each_tranche(folder):
    def rows(day, members):
        yield ["Member number", "Sex", "DOB", day, "Element", "Amount"]
        for *who, a, b, c, d, e in members:
            names = "Pre 97 excess", "Post 97", "Post 05", "Pre 88 GMP", "Post 88 GMP"
            yield from ([*who, name, each] for name, each in zip(names, (a, b, c, d, e)) if each)

    serving = ["Member number", "Sex", "DOB", "Date joined", "Salary", "Post 88 GMP"]
    sheets = {
        "Active": [serving, *ACTIVES],
        "Deferred": rows("Date left", DEFERREDS),
        "Pensioner": rows("Date retired", PENSIONERS),
        "Dependant": rows("Date retired", WIDOWS),
    }
    return [write_book(folder / "elements.xlsx", sheets)]


LAYOUTS = sheet_for_each_module, one_sheet_of_codes, file_for_each_kind, row_for_each_tranche
