"""Several distributors as a cooperative game: what each group is worth, and who gets what of the saving.

A group is a whole number in which bit i stands for the distributor at stage i + 1.
"""
