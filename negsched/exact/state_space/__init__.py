"""The lag bound: the price bound, plus what it costs that the distributor is never free just on time.

The lag is how far the distributor's clock is ahead of the manufacturer's. `optimiser` looks for a good
potential over time and lag, in floating point, and nothing that it computes is trusted. `certificate` turns
any potential into a bound in whole numbers.
"""
