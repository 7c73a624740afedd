"""Studies as people read them: tables for the terminal, Markdown and LaTeX, and a page with charts."""
