from design_core.layouts import Layout
from design_core.layouts.new import drawn_design
from design_core.model import Loading, LumberStrength, PlateType, parse_design

STRENGTH = LumberStrength(f_b=12, f_v=1.5, f_c=11, f_cp=5, f_t=5.5, E=9500, E_05=6500, K_Zb=1.7, K_Zv=1.7, K_Zt=1.5)
"""Illustrative."""


def truss(shape="king_post", span=4000, changes=None, layout=None, **loading):
    """At 1 m spacing, so that a kPa is a newton on each millimetre."""
    height = {"depth": 600} if shape == "parallel" else {"pitch": 6}
    drawn = Layout(shape=shape, span=span, spacing=1000, **height | (layout or {}))
    design = drawn_design(drawn, Loading(**loading), "G20", PlateType())
    return parse_design(dict(design) | (changes or {}))


def force(design, joint, member, case):
    return next(entry for entry in design.joint(joint).members if entry.id == member).forces[case]
