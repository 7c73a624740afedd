"""What each payment buys: the plans that no other beats for every firm at once."""
