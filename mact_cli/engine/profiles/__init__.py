"""ICC profiles in a route: their tables as stages, and the intents between them."""
