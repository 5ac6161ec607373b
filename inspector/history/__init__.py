"""A few simulated weeks for the demo. Every record of them is marked as simulated."""

from inspector.history.weeks import simulate_history

__all__ = ["simulate_history"]
