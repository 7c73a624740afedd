"""The names and defaults that the library and the command line share. It imports nothing heavy."""

METHODS = ("auto", "search", "exact", "cpsat", "mip", "cce", "gga", "pso", "aco")
BASELINES = ("own", "listed", "due")
DEFAULT_TIME_LIMIT = 10.0
