"""Successive sublimation (Tanaka, Fujikuma and Araki 2009; with idle time, Tanaka and Fujikuma 2012).

It solves the distributor's problem alone, 1|r|ΣwT: the baseline, or a book whose manufacturer takes no time.
Plans are paths through a network over time. A path may use a job any number of times, for a reward, until
that job is tracked. Rewards are found heuristically; all path costs are whole numbers. See docs/proofs.md.
"""
