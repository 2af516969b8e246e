"""From a file to upright pages, a region at a time."""
