"""The names and defaults that the library and the command line share. It imports nothing heavy."""

from typing import Literal, get_args

Method = Literal["auto", "search", "exact", "cpsat", "mip", "cce", "gga", "pso", "aco"]
Baseline = Literal["own", "listed", "due"]
Split = Literal["shapley", "nucleolus", "proportional"]
METHODS: tuple[Method, ...] = get_args(Method)
BASELINES: tuple[Baseline, ...] = get_args(Baseline)
SPLITS: tuple[Split, ...] = get_args(Split)
DEFAULT_TIME_LIMIT = 10.0
DEFAULT_POINTS = 50
