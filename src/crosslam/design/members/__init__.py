"""Floors, slabs, walls and lintels: their geometry and effects. Each asks its basis's code, and names no standard."""
