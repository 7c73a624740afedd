"""The backward program.

Only the distributor's order is chosen, last job first: Smith's rule then dictates the manufacturer's.
How long the distributor has been idle by any point is not known from that end, so a label holds a cost
for each whole number of idle cells. Where a cell is longer than a tick, the program gives only a bound.
"""
