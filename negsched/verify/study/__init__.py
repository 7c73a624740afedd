"""Gap studies: run methods on order books, and measure every run against an optimum or a bound."""
