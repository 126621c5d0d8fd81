"""A greyed field is not checked, so the engine must never read it."""

from datetime import date

import pandas as pd
import pytest

from superval_gui import load_scheme, value
from superval_gui.basis import kinds
from superval_gui.basis.past_increases import PastIncreasesByName
from superval_gui.basis.references import with_setting
from superval_gui.basis.walk import walk
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.reference import write_random_scheme


def nonsense_for(setting):
    """A well-formed value that would crash the engine, or move a result, if it were used."""
    kind = setting.option.kind
    if isinstance(kind, kinds.Flag):
        return not setting.value
    if isinstance(kind, kinds.Choice):
        return next(choice for choice in kind.labels if choice != setting.value)
    if isinstance(kind, kinds.DayMonth):
        return "17/08"
    if isinstance(kind, PastIncreasesByName):
        return {"NO SUCH THING": 9}
    if isinstance(kind, kinds.Rate | kinds.NumberOrName) or not isinstance(kind, kinds.Number):
        return date(2001, 2, 3) if type(kind) is kinds.Date else "NO SUCH THING"
    return [kind.high] if isinstance(kind, kinds.Numbers) else kind.high


@pytest.mark.parametrize("seed", [None, *range(6)])
def test_nonsense_in_every_greyed_field_changes_nothing(tmp_path, seed):
    scheme = load_scheme(EXAMPLE_SCHEME if seed is None else write_random_scheme(tmp_path, seed))
    # A shared value has its effect in the bases, and a link with a file may have no base as well.
    greyed = [
        it
        for it in walk(scheme.settings)
        if not it.relevant and it.key[0] not in ("defaults", "rates")
    ]
    document = scheme.document
    for setting in greyed:
        document = with_setting(document, setting, nonsense_for(setting))
    assert len(greyed) > 50
    spoiled = value(scheme.revised(document))
    pd.testing.assert_frame_equal(spoiled.members, value(scheme).members, check_exact=True)
