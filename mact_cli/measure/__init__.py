"""Error statistics, timing, peers, the tables of the paper, plots."""
