"""The worst error of a whole conversion, proved from its machine graphs."""
