"""The drawing, the as-built measurement, and the standards as pure functions from those two to a result."""
