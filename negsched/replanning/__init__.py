"""Re-planning: from a saved plan and today's order book to the standing plan that `solve` carries on from."""
