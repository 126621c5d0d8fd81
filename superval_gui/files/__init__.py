"""Files as people really save them: one reader for every grid, and writes that are atomic."""
