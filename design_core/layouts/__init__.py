"""Trusses drawn from a few figures, and the joints of any drawing."""
