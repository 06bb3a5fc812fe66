"""The clauses of EN 1995-1-1:2025 that are implemented: `strengths` is 5.4, and `vibration` 9.3."""
