"""`mact stats`: the colour of regions, and how far each is from a reference."""
