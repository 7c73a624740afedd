"""Methods that find plans: the tuned search and the algorithms of the paper."""
