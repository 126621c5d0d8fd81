"""Results as data frames, text, JSON and Excel."""
