"""A lens from photos of a printed board."""
