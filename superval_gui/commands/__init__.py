"""What each `superval` command does. `cli.py` declares their arguments."""
