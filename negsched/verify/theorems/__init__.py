"""Puts the theorems of the paper to the test. `negsched.verify` has the public names."""
