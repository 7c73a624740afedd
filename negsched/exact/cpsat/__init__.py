"""The CP-SAT model. Its modules load ortools, so they run in a `negsched.runtime.child.Child`."""
