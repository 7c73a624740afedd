"""The Pyomo model. Its modules load Pyomo and highspy, so they run in a `negsched.runtime.child.Child`."""
