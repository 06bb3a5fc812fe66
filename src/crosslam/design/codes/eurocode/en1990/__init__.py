"""EN 1990: actions, their combinations, and static equilibrium."""
