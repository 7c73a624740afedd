"""The whole non-dominated set of a small book: multi-objective labelling (Martins 1984).

It takes the steps of the shop's forward program, but a label keeps each firm's cost apart. A label is dropped
when its bounds show that it can add nothing to the points already known. With two firms the bounds form a set
that is held against the front's local nadir points (Sourd and Spanjaard 2008).
"""
