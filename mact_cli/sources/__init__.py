"""What an input's numbers mean, and the one way to read and convert its regions.

A *source* is an input: a file, an array or a picture. A *view* is one of its pages, as a plan
converts it. `convert`, `read`, `compare`, `stats` and `bench` differ in what they do with a view's
pieces.
"""
