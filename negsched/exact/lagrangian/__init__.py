"""The price bound: put a price on each firm's time and let every job buy its cheapest slots alone.

`optimiser` looks for good prices in floating point, and nothing that it computes is trusted.
`certificate` turns any prices into a bound in whole numbers.
"""
