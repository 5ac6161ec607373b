"""The figures and tables of PD 6693-1, Clauses 16 to 19. Millimetres."""

MISALIGNMENT = 5.0
"""Clause 17."""
CONTACT_MEAN_GAP, CONTACT_MAX_GAP = 1.5, 3.0
SHARE_LEFT_BY_CONTACT = 0.5
"""Clause 18."""
FLOOR_LOAD, FLOOR_FACTOR = 1.5, 1.5
"""19.4: from this imposed load in kN/m², axial forces are taken this many times."""
MOST_PLIES = 4
MOST_PLIES_OF_ANY_TRUSS = 8
"""9.3: k_r is 0.9 - 0.1 n, which is nothing from nine plies on."""
OVERHANG_ALLOWANCE = 1.5
"""19.2 b)."""

_K_E = {1: 1.0, 2: 1.33, 3: 2.0, 4: 3.0}
_TABLE_6 = {
    35: {
        "top_chord": {72: 1900, 84: 2090, 97: 2300, 120: 2600, 145: 2800},
        "bottom_chord": {72: 2500, 84: 2740, 97: 3000, 120: 3400, 145: 3700},
        "web": {60: 2400, 72: 3600, 84: 4030, 97: 4500},
    },
    47: {
        "top_chord": {72: 3300, 84: 3440, 97: 3600, 120: 3900, 145: 4100},
        "bottom_chord": {72: 3300, 84: 3780, 97: 4300, 120: 5000, 145: 5300},
        "web": {60: 3500, 72: 5200, 84: 5580, 97: 6000},
    },
}


def eccentricity_factor(plies: int) -> float:
    """K_e of Table 7. A single ply has no eccentricity between plies."""
    return _K_E[min(plies, MOST_PLIES)]


def longest_span(thickness: float) -> float | None:
    """19.2 a), which speaks only of timber from 35 to 47 mm thick."""
    return 345 * thickness if 35 <= thickness <= 47 else None


def longest_member(role: str, thickness: float, width: float) -> float | None:
    """Table 6. It gives no rule between its entries, so a size takes the entry below it."""
    if not 35 <= thickness <= 47:
        return None
    lengths = _TABLE_6[47 if thickness == 47 else 35].get(role, {})
    return max((length for size, length in lengths.items() if size <= width), default=None)


def shortest_splice_plate(depth: float) -> float:
    """19.5."""
    return 0.8 * depth + 80
