"""The one life of an inspection (`life`), the drivers that take its steps, and the standing of a truss."""
