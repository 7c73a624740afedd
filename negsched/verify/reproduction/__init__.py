"""Section 4 of Su, Yu, Wu and Tang (2013), run again as a gap study and judged claim by claim."""
