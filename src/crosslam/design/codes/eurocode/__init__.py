"""The Eurocodes, in a package for each standard and edition. `editions` says which clause answers each question.

The standards themselves were not opened: each clause and value names the handbook or transcription that it was
taken from. `clt` holds the rules for which the standards have no clause, from handbooks and papers.
"""
