"""The dynamic programs behind ``--method exact``: one from the first job on, one from the last job back.

Both grow layers of partial plans and drop those whose estimate reaches the best known cost, so each is
quick where the bound's error shows early in its direction. docs/proofs.md has the proofs.
"""
