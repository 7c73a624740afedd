"""Order books and plans on disk."""
