"""Helper processes save time, and change nothing else, whatever becomes of them."""

import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Event
from types import SimpleNamespace

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from superval_gui import InputError, Progress, Sizes, helpers, load_scheme, value
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.basis.editing import with_value
from superval_gui.engine import run
from superval_gui.engine.by_member import chances_of_death, past_service_by_member
from superval_gui.engine.projection import project
from superval_gui.engine.workers import share_out
from superval_gui.progress import Cancelled
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.engine.test_running import with_rates_that_no_one_survives

CASES = Path(__file__).parents[1] / "cases"
TYPICAL = CASES / "typical" / "scheme.toml"


@pytest.fixture(scope="module", autouse=True)
def no_helpers_left():
    yield
    helpers.stop()


@pytest.fixture
def fresh():
    helpers.stop()
    yield
    helpers.stop()


def a_helper():
    helpers.start(1)
    deadline = time.monotonic() + 60
    return helpers.borrowed(lambda: time.monotonic() < deadline)


@pytest.fixture
def all_sent(monkeypatch):
    """From when it is called, a helper is offered every batch. It gives the list of their fates."""
    done = []

    def through_helper(jobs, threads, report, with_helpers):
        if not with_helpers:
            return share_out(jobs, threads, report, False)
        with a_helper() as helper:
            return [job(SimpleNamespace(run=partial(noted, helper))) for job in jobs]

    def noted(helper, job):
        done.append("here")
        found = helper.run(job)
        done[-1] = "there"
        return found

    def begin():
        monkeypatch.setattr(helpers, "WORTH_SHARING", 1)
        monkeypatch.setattr(run, "share_out", through_helper)
        return done

    return begin


@pytest.mark.parametrize("exact_age", [False, True])
@pytest.mark.parametrize(
    "path", [EXAMPLE_SCHEME, *sorted(CASES.glob("*/scheme.toml"))], ids=lambda it: it.parent.name
)
def test_a_helper_changes_not_even_the_last_digit(all_sent, path, exact_age):
    scheme, sizes = load_scheme(path), Sizes(members=150)
    scheme = scheme.revised(with_value(scheme.document, ("exact_age",), exact_age))
    alone, done = value(scheme, sizes=sizes), all_sent()
    helped = value(scheme, sizes=sizes)
    assert set(done) == {"there"}
    assert_frame_equal(helped.members, alone.members, check_exact=True)
    assert_frame_equal(helped.flows, alone.flows, check_exact=True)


def test_a_projection_and_one_figure_by_member_are_shared_too(all_sent):
    scheme, years = load_scheme(TYPICAL), np.arange(40)
    liabilities, by_member = project(scheme).liability(years), past_service_by_member(scheme)
    done = all_sent()
    np.testing.assert_array_equal(project(scheme).liability(years), liabilities)
    np.testing.assert_equal(past_service_by_member(scheme), by_member)
    assert set(done) == {"there"}


def test_sensitivities_are_shared_too(all_sent):
    scheme = load_scheme(TYPICAL)
    alone, done = sensitivities(scheme), all_sent()
    assert sensitivities(scheme) == alone and set(done) == {"there"}


def test_work_that_needs_the_members_own_rows_stays_here(all_sent):
    scheme = load_scheme(TYPICAL)
    years = {module: np.arange(len(each)) / 2 for module, each in scheme.members.items()}
    alone, done = chances_of_death(scheme, years), all_sent()
    np.testing.assert_equal(chances_of_death(scheme, years), alone)
    assert not done


def test_an_error_in_a_helpers_batch_is_raised_here_with_its_place(all_sent, tmp_path):
    scheme = with_rates_that_no_one_survives(tmp_path)
    all_sent()
    with pytest.raises(InputError) as raised:
        value(scheme)
    assert raised.value.problems[0].key == ("mortality_rates", "heavy")
    with a_helper() as helper:
        assert helper.run(partial(pow, 2, 5)) == 32


def shared_out(sent, report=lambda _: None):
    """This thread's job waits until the other has been taken."""
    taken = Event()

    def job(helper):
        if helper:
            taken.set()
            with suppress(helpers.NotDone):
                return helper.run(sent)
        taken.wait(60)
        return "here"

    return share_out([job, job], 2, report, True)


def test_a_job_runs_in_another_process():
    found = shared_out(os.getpid)
    found.remove("here")
    assert isinstance(found[0], int) and found[0] != os.getpid()


def test_what_a_job_prints_does_not_spoil_the_answers():
    with a_helper() as helper:
        assert helper.run(partial(os.write, 1, b"noise")) == 5


def test_the_job_of_a_helper_that_dies_is_done_here_and_another_takes_its_place():
    assert shared_out(partial(os._exit, 1)) == ["here", "here"]
    assert shared_out(partial(pow, 2, 5)).count(32) == 1


def test_a_run_can_be_cancelled_while_a_helper_does_not_answer(fresh):
    progress, reports = Progress(), []

    def report(fraction):
        reports.append(fraction)
        if len(reports) == 3:
            progress.cancel()
        progress.check()

    with pytest.raises(Cancelled):
        shared_out(partial(time.sleep, 3600), report)


@pytest.mark.parametrize(
    "changes",
    [
        {"sys.executable": "/no/such/folder/python"},
        {"sys.executable": "/opt/Host Application"},
        {"sys.frozen": True},
        {"superval_gui.helpers._GREETING": b"another release\n"},
        {"superval_gui.helpers.LOADED_AT": Path(run.__file__).stat().st_mtime - 1},
        {"sys.path": []},
    ],
    ids=[
        "missing",
        "embedded",
        "another's bundle",
        "another copy",
        "upgraded since",
        "cannot import",
    ],
)
def test_with_no_helper_to_be_had_the_valuation_goes_on(fresh, monkeypatch, changes):
    scheme = load_scheme(TYPICAL)
    alone = value(scheme)
    with monkeypatch.context() as patched:
        for name, instead in changes.items():
            patched.setattr(name, instead, raising=False)
        with a_helper() as helper:
            assert helper is None
        patched.setattr(helpers, "WORTH_SHARING", 1)
        found = value(scheme, threads=2)
    assert_frame_equal(found.members, alone.members, check_exact=True)


def test_only_a_large_scheme_starts_them_and_it_does_so_as_it_is_read(monkeypatch):
    started = []
    monkeypatch.setattr(helpers, "start", started.append)
    monkeypatch.setattr(helpers, "cores", lambda: 3)
    scheme = load_scheme(TYPICAL)
    value(scheme, threads=2)
    assert not started
    monkeypatch.setattr(helpers, "WORTH_SHARING", sum(map(len, scheme.members.values())))
    load_scheme(TYPICAL)
    assert started == [2]


SCRIPT = """
import os, sys
from superval_gui import helpers
print("started", flush=True)
helpers.start(1)
with helpers.borrowed(lambda: True) as helper:
    print(helper.run(os.getpid), flush=True)
"""


def run_script(tmp_path, ending):
    (tmp_path / "script.py").write_text(SCRIPT + ending)
    command = [sys.executable, "-W", "error::ResourceWarning", "script.py"]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)


def test_a_script_with_no_main_guard_runs_once_and_ends_quietly(tmp_path):
    ran = run_script(tmp_path, "")
    assert (ran.returncode, ran.stderr, ran.stdout.count("started")) == (0, "", 1)


@pytest.mark.parametrize("sent", [b"", pickle.dumps(bytes(100_000))[:-9]], ids=["idle", "mid-job"])
@pytest.mark.parametrize("is_heard", [True, False])
def test_a_helper_whose_program_has_gone_ends_without_an_error(sent, is_heard):
    command = [sys.executable, "-c", "from superval_gui.helpers import serve; serve()"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as helper:
        if not is_heard:
            helper.stdout.close()
        with suppress(OSError), helper.stdin:
            helper.stdin.write(sent)
        assert (helper.stderr.read(), helper.wait(120)) == (b"", 0)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_helper_does_not_outlive_a_program_that_is_killed(tmp_path):
    ran = run_script(tmp_path, f"os.kill(os.getpid(), {signal.SIGTERM:d})")
    status, deadline = Path("/proc", ran.stdout.split()[1], "status"), time.monotonic() + 60

    def is_running():
        try:
            return "zombie" not in status.read_text()
        except OSError:
            return False

    while is_running() and time.monotonic() < deadline:
        time.sleep(0.01)
    assert ran.returncode == -signal.SIGTERM and not is_running()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_process_neither_uses_nor_ends_its_parents_helper(tmp_path):
    ending = """
if not os.fork():
    with helpers.borrowed(lambda: True) as helper:
        print(helper, flush=True)
    sys.exit()
os.wait()
with helpers.borrowed(lambda: True) as helper:
    print(helper.run(os.getpid))
"""
    _, before, in_child, after = run_script(tmp_path, ending).stdout.split()
    assert in_child == "None" and after == before
