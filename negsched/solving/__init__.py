"""One solve from start to end: baseline, method, bound, settlement and check."""
