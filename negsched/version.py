"""The version, apart from the package's root, which no module imports."""

VERSION = "0.1.0"
