"""The algorithms of Su, Yu, Wu and Tang (2013), their rivals and their repairs."""
