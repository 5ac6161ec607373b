"""The feeler sizes offered as buttons."""

from station_ui.shell.formats import MM_PER_INCH, Formats

METRIC_MM = (0.4, 0.8, 1.2, 1.6, 2.0, 2.4, 3.2, 4.0, 4.8, 6.4)
THIRTY_SECONDS = (1, 2, 3, 4, 5, 6, 8)
SAME_LEAF_MM = 0.05


def feelers(fmt: Formats, limit: float | None = None) -> dict[str, str]:
    """Each leaf's label by the text that its button sends. One of them is always at the limit in question."""
    sizes = METRIC_MM if fmt.unit == "mm" else [steps * MM_PER_INCH / 32 for steps in THIRTY_SECONDS]
    leaves = {size: fmt.length(size) for size in sizes}
    if limit and limit < max(sizes) and not any(0 <= limit - size < SAME_LEAF_MM for size in sizes):
        leaves[limit] = f"{fmt.short(limit, 2)}\N{NO-BREAK SPACE}mm"
    return {f"{size:g} mm": label for size, label in sorted(leaves.items())}
