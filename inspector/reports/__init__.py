"""What the plant's office reads: the log summarised, charted and exported."""
