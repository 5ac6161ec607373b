"""Validated, frozen models of the design, measurement and result files."""
