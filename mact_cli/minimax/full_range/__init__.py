"""Range reduction: a fit on a short interval becomes a function for every input."""
