import time

__version__ = "0.2.0"
PROGRAM = "superval-gui"
# Files of the program that are newer than this may not be the ones that it is running.
LOADED_AT = time.time()
