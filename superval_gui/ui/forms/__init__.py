"""Forms that are built from the models' declarations."""
