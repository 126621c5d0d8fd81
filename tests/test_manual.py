import re

import pytest

from superval_gui.reports.field_reference import field_reference
from superval_gui.shipped import MANUAL
from superval_gui.ui.dialogs.manual import PAGES

README = MANUAL.parent / "README.md"


def test_the_field_reference_is_up_to_date():
    written = (MANUAL / "fields.md").read_text(encoding="utf-8")
    assert written == field_reference(), "run python packaging/field_reference.py"


def test_every_page_is_in_the_window_and_the_readme():
    pages = {path.stem for path in MANUAL.glob("*.md")}
    assert pages == set(PAGES)
    assert pages == set(re.findall(r"\(docs/([\w-]+)\.md", README.read_text(encoding="utf-8")))


@pytest.mark.parametrize("page", [README, *sorted(MANUAL.glob("*.md"))], ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ], link
