"""State-space relaxation (Abdul-Razaq and Potts 1988) of the flow shop, on top of the Lagrangian bound.

A state is the manufacturer's clock and the backlog: how far the distributor's clock is ahead of it.
`optimiser` looks for a good potential over the states, in floating point; none of that is trusted.
`certificate` turns any potential into estimates in whole numbers. docs/proofs.md has the argument.
"""
