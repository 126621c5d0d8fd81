"""The set-up script's handling of system packages, with the system itself replaced."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system packages")
INSTALL = "apt-get install -y --no-install-recommends libegl1 libreoffice-calc"


@pytest.fixture
def system(monkeypatch):
    """A Debian machine that lacks libEGL and LibreOffice. `calls` is what was run on it."""
    script = runpy.run_path(str(Path(__file__).parents[1] / "packaging" / "run.py"))
    calls = []

    def load(library):
        if library == "libEGL.so.1":
            raise OSError(library)

    monkeypatch.setattr("ctypes.CDLL", load)
    monkeypatch.setattr("shutil.which", lambda name: name if name == "apt-get" else None)
    monkeypatch.setattr("pathlib.Path.rglob", lambda *_: ["a font"])
    monkeypatch.setattr("subprocess.call", lambda words, **_: calls.append(" ".join(words)) or 0)
    return SimpleNamespace(see_to=script["see_to_system_packages"], calls=calls)


def test_root_installs_only_what_is_missing(system, monkeypatch):
    monkeypatch.setattr("os.geteuid", lambda: 0)
    system.see_to("check")
    assert system.calls == ["apt-get update", INSTALL]


def test_anyone_else_is_given_the_exact_command(system, monkeypatch, capsys):
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    system.see_to("start")
    assert system.calls == []
    wanted = f"sudo apt-get update && sudo {INSTALL.removesuffix(' libreoffice-calc')}\n"
    assert wanted in capsys.readouterr().out
