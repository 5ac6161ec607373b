"""What a barcode scanner types."""

import re


def without_symbology(scanned: str) -> str:
    """A scanner may be set to name the kind of code first (ISO/IEC 15424): `]C1` for GS1-128, `]Q1` for a QR code."""
    return re.sub(r"^\s*\][A-Za-z][0-9A-Za-z](?=\s*\S)", "", scanned)
