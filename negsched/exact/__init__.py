"""Methods that prove: the deadline rule, lower bounds, the dynamic program and the solver models."""
