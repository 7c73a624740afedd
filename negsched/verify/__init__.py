"""Referees and experiments: enumeration, theorem checks, gap studies and the paper's section 4."""
