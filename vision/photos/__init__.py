"""From the bytes of a photo to one upright frame."""
