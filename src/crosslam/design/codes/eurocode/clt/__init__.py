"""How the Eurocode's clauses are applied to walls, lintels and plates of CLT, by handbooks and papers."""
