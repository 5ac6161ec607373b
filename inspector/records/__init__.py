"""The log: one hash chain of append-only records, of inspections and of decisions about them."""
