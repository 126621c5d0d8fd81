"""The interview for a scheme's benefits: a few answers, turned into ordinary settings."""
