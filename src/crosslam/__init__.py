"""Calculations for cross-laminated and diagonal laminated timber."""

from crosslam.moved import forward_moved_names

__version__ = "0.1.0"

forward_moved_names()
