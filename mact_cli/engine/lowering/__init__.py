"""From a formula's graph to the machine graph that runs, and from that to C."""
