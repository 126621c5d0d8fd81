"""The bundle's entry point. One script serves both programs, and goes by the name it was run as."""

import sys
from pathlib import Path

from superval_gui import helpers

HELPER = "--as-helper"

if __name__ == "__main__":
    if sys.argv[1:] == [HELPER]:
        helpers.serve()
        sys.exit()
    helpers.bundle_command += [sys.executable, HELPER]
    # Windows ignores case, so the program may have been run as SUPERVAL.
    if Path(sys.executable).stem.lower() == "superval":
        from superval_gui.cli import main
    else:
        from superval_gui.ui.app import main
    sys.exit(main())
