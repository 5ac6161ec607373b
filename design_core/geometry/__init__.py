"""Plane geometry shared by every standard and by the camera. Millimetres, truss axes."""
