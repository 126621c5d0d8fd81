"""Where the files that ship with the program are."""

from pathlib import Path


def _folder(name: str) -> Path:
    # A wheel holds these inside the package; a checkout has them beside it.
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


RESOURCES = _folder("resources")
MANUAL = _folder("docs")
EXAMPLE_SCHEME = RESOURCES / "example" / "scheme.toml"
