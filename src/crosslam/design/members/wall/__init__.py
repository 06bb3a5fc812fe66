"""A wall that is pinned at top and bottom."""
