"""The options of one call, checked and resolved."""
