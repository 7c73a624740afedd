"""The Lagrangian relaxation of the time-indexed model (Fisher 1981).

A multiplier, or price, on each firm's open time lets every job buy its cheapest slots alone. `optimiser`
looks for good prices in floating point, and nothing that it computes is trusted. `certificate` turns any
prices into a bound in whole numbers.
"""
