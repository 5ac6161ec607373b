"""`python -m inspector` is `truss-inspector`."""

from inspector.cli import main

main()
