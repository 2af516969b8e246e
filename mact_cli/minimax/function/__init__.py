"""What is to be fitted: the request, its expression, and precise values of it."""
