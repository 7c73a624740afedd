"""The two firms as separate programs, each with only its own file."""
