"""The Gantt chart: one layout, drawn by Matplotlib or into the page."""
