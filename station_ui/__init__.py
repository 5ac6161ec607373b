"""Pages and HTTP API of the station."""
