"""A drawn length as the inspector's tape shows it."""

from station_ui.shell.formats import MM_PER_INCH, Formats

SIXTEENTH_MM = MM_PER_INCH / 16


def on_the_tape(fmt: Formats, mm: float) -> str:
    return fmt.span(mm if fmt.unit == "mm" else round(mm / SIXTEENTH_MM) * SIXTEENTH_MM)
