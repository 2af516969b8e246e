"""What an input's numbers mean, and the one way to read and convert its regions."""
