"""The engineer's work: the queue of joints, what-if, dispositions, and the designs that reach the station."""
