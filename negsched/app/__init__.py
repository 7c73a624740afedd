"""The planner's page. The server holds all its state and draws all its parts; the browser only shows them."""
