"""The scheme file as frozen, typed models, with reading, checking, editing and saving."""
