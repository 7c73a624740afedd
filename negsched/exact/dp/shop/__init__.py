"""The forward program for real shops: dynamic programming with labels, under the Lagrangian bound.

Sort an optimal plan's jobs at each firm by start. Make them in that order; after each, let its distributor
dispatch as many as it can in its own order. That gives a sequence of four kinds of step:

- make a job and dispatch it;
- make a job ahead, so that its distributor's next dispatch is of a job still to be made;
- dispatch a job made ahead, right after another dispatch by the same distributor;
- make a job and give it up: it pays its cap, and is shipped after all the others.

No later job of a firm starts before the one just started, or before it can have arrived, so every step pulls
the firm's idle machines up to that moment. Each label is thus a real plan, and the optimal one is no later
here.

Within time windows, a job waits for its window to open, and one that is given up counts as shipped at the end
of time. The bound then holds wherever such an optimal plan lies within the windows.
"""
