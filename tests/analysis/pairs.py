"""Two valuations of a small scheme, on the defaults of `tests.builders`."""

from superval_gui import load_scheme
from tests.builders import TODAY, basis, merged, write_scheme

MODULES = ("actives", "deferreds", "pensioners")


def write_pair(folder, old, new, both=None, then=None, now=None, years=1, exits=None):
    """`old` and `new` have the rows of each module. `both`, `then` and `now` are settings, where a
    module's are the tabs of its one basis."""
    paths = []
    for name, members, own in (("old", old, then), ("new", new, now)):
        top = {"assets": 100_000}
        if name == "new":
            accounts = {"previous": "../old/scheme.toml", "contributions": 0, "benefits_paid": 0}
            accounts |= {"exits": "exits.csv"} if exits else {}
            top |= {"valuation_date": TODAY.replace(year=TODAY.year + years), "accounts": accounts}
        document = merged(merged(top, both or {}), own or {})
        for module in MODULES:
            tabs = document.pop(module, {})
            if module in members:
                document[module] = tabs if isinstance(tabs, list) else [basis(module, **tabs)]
        paths.append(write_scheme(folder / name, _without_blanks(document), **members))
    if exits:
        (folder / "new" / "exits.csv").write_text(exits, encoding="utf-8")
    return paths


def _without_blanks(document):
    if not isinstance(document, dict):
        return document
    return {key: _without_blanks(each) for key, each in document.items() if each is not None}


def pair(*details, **more):
    return [load_scheme(each) for each in write_pair(*details, **more)]
