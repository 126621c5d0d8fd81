import math
import zipfile

import pytest

from superval_gui.problems import InputError
from superval_gui.tables import library
from superval_gui.tables.importers import read_table
from superval_gui.tables.library import NAMED, catalogue, library_table

REASONS = ("every age is needed", "parts", "not by age alone", "ages must be whole", "no values")


def test_every_table_loads_or_is_refused_with_a_reason():
    loaded, odd = set(), {}
    for entry in catalogue():
        try:
            table = library_table(entry.name)
        except ValueError as error:
            if not any(reason in str(error) for reason in REASONS):
                odd[entry.name] = str(error)
        else:
            assert 0 <= table.first_age <= table.last_age <= 150, entry.name
            assert all(map(math.isfinite, table.values)), entry.name
            loaded.add(entry.name)
    assert odd == {}
    assert len(catalogue()) > 3000
    assert len(loaded) > 2000
    assert loaded >= set(NAMED)


def test_am92_is_the_ultimate_table_to_its_last_age():
    # As printed in Formulae and Tables for Examinations (2002).
    table = library_table("AM92")
    rates = dict(zip(table.ages, table.values))
    assert (rates[40], rates[60], rates[120]) == (0.000937, 0.008022, 1)


def test_report_17_is_level_to_60_and_linear_to_110():
    alpha, beta = (library_table(f"CMIR17_{name}").values for name in ("ALPHA", "BETA"))
    assert [alpha[age] for age in (20, 60, 85, 110, 120)] == pytest.approx(
        [0.13, 0.13, 0.565, 1, 1]
    )
    assert [beta[age] for age in (60, 85, 110)] == pytest.approx([0.55, 0.42, 0.29])


def part(cells, *axes, scale=0):
    declared = "".join(f"<AxisDef><AxisName>{axis}</AxisName></AxisDef>" for axis in axes)
    values = "".join(f'<Y t="{age}">{value}</Y>' for age, value in cells.items())
    return (
        f"<Table><MetaData><ScalingFactor>{scale}</ScalingFactor>{declared}</MetaData>"
        f"<Values><Axis>{values}</Axis></Values></Table>"
    )


def read(folder, xml):
    (folder / "table.xml").write_text(f"<XTbML>{xml}</XTbML>")
    return read_table(folder / "table.xml")


def test_a_select_table_gives_its_ultimate_part(tmp_path):
    table = read(tmp_path, part({1: 0.9}, "Age", "Duration") + part({60: 0.1, 61: 0.2}, "Age"))
    assert (table.first_age, table.values) == (60, (0.1, 0.2))


@pytest.mark.parametrize(
    ("xml", "reason"),
    [
        (part({60: 0.1, 65: 0.2}, "Age"), "the ages go from 60 to 65"),
        (part({60: 0.1}, "Age") * 2, "2 separate parts by age"),
        (part({1: 0.1}, "Age", "Duration"), "by age and duration, not by age alone"),
        (part({1: 0.1}, "Duration"), "by duration, not by age alone"),
        (part({60: 1}, "Age", scale=3), "scaled"),
        (part({60: "NaN"}, "Age"), "not a finite number"),
        ("<Table>", "not valid XML"),
    ],
    ids=["five-year steps", "two parts", "select only", "by duration", "scaled", "NaN", "broken"],
)
def test_a_table_that_is_not_rates_by_age_says_why(tmp_path, xml, reason):
    with pytest.raises(InputError, match=reason):
        read(tmp_path, xml)


def test_the_bundles_packed_tables_read_as_the_loose_ones_do(tmp_path, monkeypatch):
    loose = library.library_table("PMA92"), library.entry("PMA92")
    file = library._file("PMA92")
    with zipfile.ZipFile(tmp_path / "tables.zip", "w") as packed:
        packed.writestr(file.name, file.read_bytes())
    monkeypatch.setattr(library, "_folder", lambda: zipfile.Path(tmp_path / "tables.zip"))
    assert (library.library_table.__wrapped__("PMA92"), library.entry.__wrapped__("PMA92")) == loose
    assert library.is_in_library(f"soa:{file.stem[1:]}") and not library.is_in_library("soa:1")
