"""What status codes mean, where a sheet beside the members has a key to them."""

from collections.abc import Iterable
from itertools import pairwise

from superval_gui.members.sheet import MemberSheet

# Each code's meanings. It may have several, as one key often covers sex and category too.
Legend = dict[str, list[str]]
_MOST_ROWS, _LONGEST_CODE = 300, 5


def legend_in(sheets: Iterable[MemberSheet]) -> Legend:
    """A short code, and words in the next cell."""
    found: Legend = {}
    for sheet in (each for each in sheets if len(each) <= _MOST_ROWS):
        # A key may have no headings, so that its first rows were taken for them.
        for cells in (sheet.titles, sheet.headings, *map(sheet.body.cells, range(len(sheet)))):
            for code, words in pairwise(cells):
                if 0 < len(code) <= _LONGEST_CODE and len(words) > len(code):
                    found.setdefault(code.casefold(), []).append(words)
    return found
