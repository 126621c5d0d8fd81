"""One model for each tab of a basis."""
