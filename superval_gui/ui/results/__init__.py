"""The panes that show a run."""
