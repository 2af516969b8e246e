"""Bakes a conversion into a `.cube` table, and finds its worst error."""
