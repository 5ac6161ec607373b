"""Makes the networks of `vision` from generated pictures. See docs/method/training.md."""
