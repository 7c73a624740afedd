"""The tuned search over both firms' orders."""
