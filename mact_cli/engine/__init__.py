"""A conversion becomes a plan with its error bound; a plan runs on an array."""
