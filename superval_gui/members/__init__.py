"""Reading and checking member data."""
