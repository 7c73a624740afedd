"""The HTML report: one file that works offline, with or without its script."""
