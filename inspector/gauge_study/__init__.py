"""A measurement systems analysis of the camera, on a plant's own photos."""
