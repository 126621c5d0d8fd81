"""Sets the project up on a fresh machine, with only Python, and then does one job.

    python packaging/run.py start [SCHEME]    open the window
    python packaging/run.py check             run every check
    python packaging/run.py benchmark         measure the speed targets
    python packaging/run.py bundle            build the desktop bundle in dist/
    python packaging/run.py system JOB        install just the system libraries for a job

Python packages go in .venv. On Linux, Qt also needs system libraries: they are installed when this
is run as root, and otherwise the command for them is printed.
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXTRAS = {"start": "", "check": "dev", "benchmark": "benchmark", "bundle": "bundle"}
INSTALLERS = (
    "apt-get install -y --no-install-recommends",
    "dnf install -y",
    "pacman -S --needed --noconfirm",
)
# What is needed, and the package that has it for each installer above.
SYSTEM_PACKAGES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": (
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    **{
        f"libxcb-{part}.so.{version}": (f"libxcb-{part}{version}", "libxcb", "libxcb")
        for part, version in (
            ("randr", 0),
            ("shape", 0),
            ("shm", 0),
            ("sync", 1),
            ("xfixes", 0),
            ("xkb", 1),
        )
    },
    "fonts": ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"),
    "soffice": ("libreoffice-calc", "libreoffice-calc", "libreoffice-fresh"),
    "objdump": ("binutils", "binutils", "binutils"),
}
PROGRAMS = {"soffice": "check", "objdump": "bundle"}


def is_missing(need: str, job: str) -> bool:
    if need in PROGRAMS:
        return job == PROGRAMS[need] and not shutil.which(need)
    if need == "fonts":
        return not any(Path("/usr/share/fonts").rglob("*.[ot]tf"))
    try:
        ctypes.CDLL(need)
    except OSError:
        return True
    return False


def system_command(missing: list[str]) -> str | None:
    """The command that installs these, if this system's installer is a known one."""
    for position, installer in enumerate(INSTALLERS):
        if shutil.which(installer.split()[0]):
            packages = dict.fromkeys(SYSTEM_PACKAGES[need][position] for need in missing)
            return f"{installer} {' '.join(packages)}"
    return None


def see_to_system_packages(job: str) -> None:
    missing = [need for need in SYSTEM_PACKAGES if is_missing(need, job)]
    if not missing:
        return
    command = system_command(missing)
    if command is None:
        print(f"Install your system's packages for: {', '.join(missing)}", flush=True)
        return
    steps = ["apt-get update", command] if command.startswith("apt") else [command]
    if os.geteuid() == 0:
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        if [subprocess.call(step.split(), env=quiet) for step in steps][-1] == 0:
            return
    print(
        "Some system packages are missing. To install them, run:\n",
        f"    sudo {' && sudo '.join(steps)}\n",
        sep="\n",
        flush=True,
    )


def see_to_python_packages(extra: str) -> None:
    """Installs again only when pyproject.toml has changed, or the checkout has moved."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if stamp.is_file() and stamp.read_text() == wanted and PYTHON.exists():
        return
    print("Installing Python packages into .venv. The first time takes a few minutes.", flush=True)
    if not PYTHON.exists() or subprocess.call(
        [PYTHON, "-m", "pip", "--version"], stdout=subprocess.DEVNULL
    ):
        try:
            venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit):
            sys.exit(
                "Python's venv module is incomplete. On Debian or Ubuntu, run:\n\n    sudo "
                "apt-get install python3-venv"
            )
    if python("-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else "."):
        sys.exit("The Python packages could not be installed; see pip's message above.")
    stamp.write_text(wanted)


def python(*arguments: str, folder: Path = ROOT) -> int:
    return subprocess.call([str(PYTHON), *arguments], cwd=folder)


def check(arguments: list[str]) -> int:
    contracts = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    checks = {
        "ruff": ("-m", "ruff", "check", "."),
        "ruff format": ("-m", "ruff", "format", "--check", "."),
        "mypy": ("-m", "mypy"),
        "import contracts": ("-c", contracts),
        "pytest": ("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments),
    }
    failed = []
    for name, command in checks.items():
        print(f"== {name}", flush=True)
        if python(*command):
            failed.append(name)
    if failed:
        print(f"Failed: {', '.join(failed)}")
    return int(bool(failed))


def main() -> int:
    job, *arguments = sys.argv[1:] or [""]
    if job == "system" and len(arguments) == 1 and arguments[0] in EXTRAS:
        see_to_system_packages(arguments[0])
        return 0
    if job not in EXTRAS:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or later is needed.")
    if sys.platform == "linux":
        see_to_system_packages(job)
    see_to_python_packages(EXTRAS[job])
    if job == "check":
        return check(arguments)
    if job == "start":
        return python("-m", "superval_gui.ui.app", *arguments, folder=Path.cwd())
    return (
        python("-m", "tests.benchmarks", *arguments)
        if job == "benchmark"
        else python("packaging/bundle.py")
    )


if __name__ == "__main__":
    sys.exit(main())
