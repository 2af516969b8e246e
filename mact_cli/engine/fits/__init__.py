"""The fits that stand in for costly functions: shipped, published, or saved by a user."""
