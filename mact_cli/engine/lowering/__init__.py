"""Turns a formula's graph into a machine graph, and prints that as C.

A machine graph says exactly which operations run and where each one rounds.
"""
