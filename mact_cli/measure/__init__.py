"""Error statistics, timing, peers, and the tables of the paper."""
