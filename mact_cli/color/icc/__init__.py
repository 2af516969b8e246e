"""ICC profiles: reading, writing, and Little CMS for those that are tables."""
