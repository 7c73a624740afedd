"""The clock, stop rules, threads, child processes and compiled kernels. Nothing here knows what a job is."""
