"""The forward program.

A plan is built one step at a time. A step either makes a job (the manufacturer's clock moves on, and
the distributor's is pulled up to it) or dispatches one that is made. A label holds the set made, the set
dispatched, the distributor's clock and the cost so far.
"""
