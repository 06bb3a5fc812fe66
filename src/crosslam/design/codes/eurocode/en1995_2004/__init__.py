"""EN 1995-1-1:2004 and EN 1995-1-2:2004, in the order of their clauses.

`strengths` is 2.4.1, `sections` 6.1, `stability` 6.2 and 6.3, `deflection` 7.2, `vibration` 7.3, and `fire` part 1-2.
"""
