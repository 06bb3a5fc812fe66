"""Loading, envelopes, formulas and the verdict: what every member and every code shares. It names no standard."""
