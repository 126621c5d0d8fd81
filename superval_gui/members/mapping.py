"""Which column each data item is read from."""

from collections import defaultdict
from collections.abc import Callable

from superval_gui.basis.layout import Layout
from superval_gui.members.columns import STANDARD, other_headings, plain, standard_items
from superval_gui.members.headings import SOMEONE_ELSE, Headings
from superval_gui.members.periods import without_period

# Gives a message, whether it is an error, and its row and column.
Note = Callable[[str, bool, int | None, str], None]
# The columns that go by each plain name.
Names = dict[str, list[int]]


def map_columns(
    headings: Headings, module: str, layout: Layout, row: int, note: Note
) -> dict[str, int]:
    """Each column's position by every plain name that it goes by. A column's best name is last."""
    whole: Names = {}
    for position, heading in enumerate(headings.names):
        if plain(heading) in whole:
            columns = f"columns {whole[plain(heading)][0] + 1} and {position + 1}"
            note(f"{columns} have the same heading", True, row, heading)
        elif plain(heading):
            whole[plain(heading)] = [position]
    written = _other_names(headings, str) | whole
    shortened = _other_names(headings, without_period)
    own = {name: found[0] for name, found in (shortened | written).items() if len(found) == 1}
    positions, mapped = dict(own), {plain(name) for name, _ in layout.columns}
    for name in standard_items(module):
        found = _standard(name, written) or _standard(name, shortened)
        positions.pop(name, None)
        # Of two possible salaries or dates, neither is assumed. Any name will do.
        if len(set(found)) == 1 or (found and name == "NAME"):
            positions[name] = found[0]
        elif found and name not in mapped and module not in STANDARD[name].to_equalise:
            both = " or ".join(f"'{headings.names[at]}'" for at in sorted(set(found)))
            message = f"{name} could be {both}, so neither was read. Map it to one of them"
            note(message, False, None, "")
    for name, heading in layout.columns:
        positions.pop(plain(name), None)
        if plain(heading) in own:
            positions[plain(name)] = own[plain(heading)]
        elif heading:
            note(f"{name} is mapped to '{heading}', but no column has that heading", True, None, "")
    for name, _ in layout.periods:
        if plain(name) not in positions:
            note(f"{name} is given a period, but there is no such column", False, None, "")
    return positions


def _standard(name: str, names: Names) -> list[int]:
    return names.get(name) or [at for each in other_headings(name) for at in names.get(each, ())]


def _other_names(headings: Headings, shortened: Callable[[str], str]) -> Names:
    """A heading also goes without its band, but "Sex" under "Spouse" is not the member's own."""
    standard = {each for name in STANDARD for each in (name, *other_headings(name))}
    found = defaultdict(list)
    for position, (name, own) in enumerate(zip(headings.names, headings.own)):
        names = {plain(shortened(name))}
        if plain(own) not in standard or not SOMEONE_ELSE.search(name.replace(own, "")):
            names.add(plain(shortened(own)))
        for each in sorted(names - {""}, key=len):
            found[each].append(position)
    return dict(found)
