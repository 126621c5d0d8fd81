import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from superval_gui import run_scenarios

from ..builders import build, person


def test_a_worker_is_not_sent_the_columns_that_no_basis_reads(tmp_path):
    sent = []

    class Pickling(ThreadPoolExecutor):
        def submit(self, work, *details):
            sent.append(pickle.dumps(details))
            return super().submit(work, *pickle.loads(sent[-1]))

    scheme = build(tmp_path, "pensioners", person(70, PEN=100, Address="Acacia Avenue"))
    with Pickling(1) as executor:
        (base,) = run_scenarios(scheme, (), executor)
    assert sum(base.cashflows) == pytest.approx(1000)
    assert b"Acacia" not in sent[0]
