"""Branch and bound on time windows (Land and Doig 1960), for real shops.

The Lagrangian bound lets a job be in two places at once: half on time, or half before the weekend. Splitting
that job's window forbids this, and each half gets prices of its own. Small books then finish each node with
the dynamic program. The choice of splits is heuristic; every bound is worked out in whole numbers.
"""
