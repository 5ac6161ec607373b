"""The ids of the rules' sentences, by code. A code that has been released keeps its meaning and its parameters."""

from typing import NamedTuple

from design_core.messages import N_


class Plural(NamedTuple):
    one: str
    several: str
    count_name: str
    """The parameter that stands for `count`."""


POSITION = {
    "as_drawn": N_("Centre it as drawn."),
    "front_face": N_("Centre it {front} from the drawn place, looking at the front."),
    "back_face": N_("Centre it {back} from the drawn place, looking at the back."),
    "alike": N_("Centre it {front} from the drawn place."),
    "both": N_("From the drawn place, centre it {front} looking at the front, and {back} looking at the back."),
}

SENTENCES: dict[str, str | Plural] = {
    # A truss that comes back
    "owed_replated": N_(
        "this joint needed a repair. Say which members have old tooth holes under this plate, if any (G.4.1.3)."
    ),
    "owed_new_members": N_("the repair may have needed new lumber. Say which members are new, if any."),
    "owed_new_plates": N_("plates were found wrong. Say which joints have new plates, if any."),
    "owed_count": N_("teeth were found lost in {members}, which this photo may not show. Count its sound teeth."),
    "owed_gap": N_("the gap at {members} stood against this joint. Read it again with a feeler."),
    "owed_embedment": N_("the plate stood off {members}. Read the gap under it again, with a feeler or a second view."),
    "owed_observation": N_("{name:word} was found wrong. Check it again."),
    "owed_photo": N_("nothing here shows this face as it is now. Take a new photo."),
    "owed_same_plate": N_("this photo shows the same plate as {members}. Take a new photo of each."),
    "owed_views_disagree": N_("its views disagree, and nothing is averaged. Take a new photo."),
    "owed_reused": N_("this photo already stands for the truss {name}."),
    "owed_order": N_("the engineer ordered a repair in words. Say whether it was done as ordered."),
    "owed_which_stands": N_(
        "later evidence is worse than a reading taken by hand. Say which stands, or take the reading again."
    ),
    "order_other_plate": N_(
        "the plate is {width:mm} × {length:mm}, and the engineer ordered {drawn_width:mm} × {drawn_length:mm}."
    ),
    "order_other_type": N_("the engineer ordered a plate of type {drawn}, and must confirm the one that is there."),
    "order_other_place": N_("the plate is {off:mm} and {angle:deg} from where the engineer ordered it."),
    "order_met": N_("the {drawn_width:mm} × {drawn_length:mm} plate is as the engineer ordered."),
    # Evidence and plates
    "face_missing": N_("this face has not been measured."),
    "retake": N_("the photo must be retaken."),
    "may_be_twin": N_(
        "the pictures could not be told from those of {twins}, and may show that joint. Make sure which it is before "
        "any repair."
    ),
    "plate_not_located": N_("the {drawn_width:mm} × {drawn_length:mm} plate was not located."),
    "no_slot_pattern": N_("the plate's slot pattern is not known, so its teeth cannot be counted."),
    "plate_missing": N_("the {drawn_width:mm} × {drawn_length:mm} plate is missing."),
    "plate_type": N_("the plate is a {found}, the drawing has {drawn}."),
    "plate_size": N_("the plate is {width:mm} × {length:mm}, the drawing has {drawn_width:mm} × {drawn_length:mm}."),
    "plate_larger": N_("a larger plate, {width:mm} × {length:mm}, is accepted by plant policy."),
    "block_uncovered": N_("the plate does not cover this block."),
    "plate_size_doubt": N_(
        "the plate measures {width:mm} × {length:mm} ± {u:mm}, too rough to tell the drawn {drawn_width:mm} × "
        "{drawn_length:mm} from another size."
    ),
    "plate_outside": N_("the plate stands {value:mm} further out of the truss than the drawn one."),
    "plates_unlike": N_("the plates of the two faces differ in size."),
    "plates_apart": N_("the plates of the two faces lie {value:mm} apart, and should be opposite."),
    "patterns_differ": N_("the two faces show different slot patterns, so one plate is of another type."),
    "pattern_photo": N_("the slot pattern of {type} was taken from the photos: {density:n} teeth to the square inch."),
    "pattern_nominal": N_(
        "the slot pattern of {type} is not known, so its teeth were counted on a nominal {density:n} to the square "
        "inch."
    ),
    "reading_gainsaid": N_(
        "{name:word}: read by hand as {before:n}, and later evidence gives {after:n}. A new reading says which stands."
    ),
    "earlier_photo": N_(
        "an earlier photo of this face shows a fault that the later one does not. Say which members have old tooth "
        "holes, if any."
    ),
    "defect_elsewhere": N_("a defect is given for this member, but its outline does not lie on it."),
    "not_run": N_("{name:word}: this check was needed, and was not made."),
    "nobody_checked": N_(
        "{name:word}: the design lacks the values for this check, and no designer's figures stand in for it."
    ),
    "confirm_edge_plate": N_("the {drawn_width:mm} × {drawn_length:mm} plate on the lumber's edge has not been seen."),
    "edge_plate_damaged": N_("the plate on the lumber's edge has lost teeth or spans a gap, and cannot be recomputed."),
    # Placement
    "translation": N_("the plate is {value:mm} out of place; the tolerance is {limit:mm}."),
    "translation_policy": N_("the plate is {value:mm} out of place; plant policy allows {limit:mm}."),
    "translation_unchecked": N_(
        "the plate is {value:mm} out of place, past the {limit:mm} designed for, and the design lacks the data to "
        "recompute it."
    ),
    "rotation": N_("the plate is turned {value:deg}; the tolerance is {limit:deg}."),
    "rotation_policy": N_("the plate is turned {value:deg}; plant policy allows {limit:deg}."),
    "rotation_unchecked": N_(
        "the plate is turned {value:deg}, past {limit:deg}, and the design lacks the data to recompute it."
    ),
    "outside_polygon": N_("the plate's centre is {value:mm} outside the region that its designer allows."),
    # Teeth
    "teeth_face": N_("{value:n} effective teeth, needs {limit:n} (85% of {required:n})."),
    "teeth_mean": N_("{value:n} effective teeth on average, needs {limit:n}."),
    "teeth_required": N_("{value:n} effective teeth, needs {limit:n}."),
    "grip_jsi": N_("grip JSI {value:index}, over {limit:index}."),
    "long_span_jsi": N_("grip JSI {value:index}, over the {limit:index} that a long span may reach as built."),
    "slip": N_("the teeth would slip: {force:N} in service against {resistance:N} (index {value:index})."),
    "moment_grip": N_("grip under bending: index {value:index}, over {limit:index}."),
    "no_teeth": N_("the design asks for no teeth here, and none holds this member."),
    "no_demand": N_("the design gives neither forces nor required teeth."),
    "no_grip_data": N_("the design gives forces, but neither the values to turn them into teeth nor required teeth."),
    "no_required": N_("the design gives neither required teeth nor a required area."),
    "embedment": N_("the plate stands {value:mm} off the wood, so its teeth count {share:n}%."),
    "embedment_limit": N_("the plate stands {value:mm} off the wood; the limit is {limit:mm}."),
    "embedment_required": N_("plant policy requires an embedment reading."),
    "old_holes": N_("old tooth holes, so the teeth count 50%."),
    "old_holes_unvalued": N_("old tooth holes, for which this standard gives no value."),
    "defect_share": N_("defects take {value:n}% of the plated area; the limit is {limit:n}%."),
    "sealed_bound": N_("{value:n} effective teeth, against the {limit:n} that the sealed drawing may need at most."),
    "embedment_unstated": N_(
        "the plate stands {value:mm} off the wood. No limit is stated, and from {limit:mm} its teeth are in doubt."
    ),
    # Steel and wood
    "steel": N_("too little steel crosses the joint: {force:N} against {resistance:N} (metal JSI {value:index})."),
    "steel_section": N_(
        "too little steel crosses the whole plate: {force:N} against {resistance:N} (metal JSI {value:index})."
    ),
    "moment_steel": N_("the splice plates are too weak in bending (metal JSI {value:index})."),
    "splice_width": N_("the splice plate is {value:mm} wide, needs {limit:mm} (65% of the chord)."),
    "minimum_bite": N_("the plate bites {value:mm}; a drawing must give {limit:mm}."),
    "splitting_bite": N_("the plate bites {value:mm}, needs {limit:mm} against {force:N} across the grain."),
    "net_section": N_("the plated section is too small: {force:N} against {resistance:N}."),
    "thin_member": N_("{value:mm} thick, needs {limit:mm} (twice the tooth)."),
    # Gaps, tape and hand findings
    "gap": N_("the gap between {first} and {second} is {value:mm}; the limit is {limit:mm}."),
    "gap_doubt": N_("the gap between {first} and {second} is {value:mm} ± {u:mm}; the limit is {limit:mm}."),
    "gap_unstated": N_(
        "the gap between {first} and {second} is {value:mm}. No limit is stated, and it is over {limit:mm}."
    ),
    "dimension_unstated": N_(
        "{name:word}: {taped:mm} against {drawn:mm} drawn. No limit is stated, and it is over {limit:mm} off."
    ),
    "dimension_outlined": N_(
        "{name:word}: {taped:mm} against {drawn:mm} by the members' outlines. The drawing states no figure for it."
    ),
    "moisture_unstated": N_(
        "moisture is {value:n}%, over {limit:n}%, and this standard gives no values for wet timber."
    ),
    "gap_required": N_("plant policy requires a reading of the gap between {first} and {second}."),
    "dimension": N_(
        "{name:word}: {taped:mm} against {drawn:mm} drawn, which is {value:mm} off; the limit is {limit:mm}."
    ),
    "extent": N_(
        "{name:word}: the pictures give {found:mm} ± {u:mm} against {drawn:mm} drawn. They are sure to show only an "
        "error of over {reach:mm}."
    ),
    "extent_off": N_(
        "{name:word}: the pictures give {found:mm} ± {u:mm} against {drawn:mm} drawn, which is over {limit:mm} off."
    ),
    "reading_required": N_("{name:word}: plant policy requires this reading."),
    "wet_lumber": N_("moisture is {value:n}%, over {limit:n}%, so K_SF is {k_sf:index}."),
    "moisture_dried": N_(
        "moisture was read as {value:n}%, and later as {later:n}%. The wetter stands: drying does not undo it."
    ),
    "wet_long_span": N_("moisture is {value:n}%; a long span allows {limit:n}%."),
    "found_grade": N_("the lumber is below the drawn grade."),
    "found_species": N_("the lumber is not of the drawn species."),
    "found_size": N_("the lumber is not of the drawn size."),
    "found_splits": N_("the lumber is split more than its grade permits."),
    "found_plate_gauge": N_("the plate is not of the drawn gauge."),
    "found_plate_maker": N_("the plate is not from the drawn maker."),
    "found_block": N_("a wedge or block is missing."),
    "found_hold_down": N_("the hold-down is not as drawn."),
    "found_overstrap": N_("the overstrap is not tight."),
    "confirm_hold_down": N_("the hold-down must be type {type:n} with a {bolt} bolt."),
    "confirm_overstrap": N_("the overstrap must be tight against the truss."),
    # The design as a whole
    "long_span_wet_service": N_("a long span may be used in dry service only."),
    "long_span_plies": N_("a span over 30.5 m needs at least two plies."),
    "designed_elsewhere": N_(
        "this truss was designed to {designed_to}, not to {standard}, under which it is only inspected."
    ),
    "forces_from_analysis": N_("the forces come from this program's analysis, not from the sealed drawing."),
    "forces_stale": N_(
        "the loads, spacing, plies or bearings have changed since the forces were worked out. Analyse the design again."
    ),
    "forces_too_small": N_("the design's largest force is {value:n} N, which no truss has. Forces are in newtons."),
    "forces_unbalanced": N_(
        "the forces of case {case} leave {value:N} unbalanced. Look for a wrong sign or a missing force."
    ),
    "forces_reversed": N_(
        "its force in case {case} is the opposite of what its other joints give. Look at the signs of this joint."
    ),
    "forces_outgrown": N_(
        "the forces do not say which loads they came from, and the design's loads now give more. Analyse it again."
    ),
    "joint_kind": N_("the drawing's kind is {stated}, but its chords make it {found}, and it is checked as that."),
    "heel_unloaded": N_("its largest force is {value:n} N, which no heel has. Forces are in newtons."),
    "case_missing": N_("the design gives no force in case {case}, which governs this member elsewhere."),
    "butt_unplated": N_("{first} butts against {second}, and the design has no plate there."),
    "factor_too_high": N_("{factor} is {value:index}; the standard gives at most {limit:index}."),
    "factor_wet_service": N_(
        "the loading says wet service, for which {factor} is {limit:index} and not {value:index}."
    ),
    "factor_flat_roof": N_("this is a Part 9 flat roof, for which {factor} is {limit:index} and not {value:index}."),
    "factor_spacing": N_(
        "the trusses stand too far apart to share load, so {factor} is {limit:index} and not {value:index}."
    ),
    "too_many_plies": N_("the truss has {value:n} plies; loaded as it is, it may have {limit:n}."),
    "long_span_lumber": N_("{value:mm} lumber; a long span needs {limit:mm}."),
    "heel_depth": N_("the bottom chord is {value:mm} deep at the bearing's inside face, needs {limit:mm}."),
    "sealed": N_("the drawing was sealed to {rules}."),
    "sealed_swept": N_(
        "the drawing was sealed to {rules}. Where it gives no teeth, {share:index} of the least plated area within "
        "the tolerance stands in, and the JSI is an upper bound."
    ),
    "sealed_factor": N_(
        "the drawing was sealed to {rules}. Where it gives no teeth, {share:index} of the drawn plated area stands "
        "in, and the JSI is an upper bound."
    ),
    "sealed_no_factor": N_(
        "the drawing was sealed to {rules}, with no quality factor. Where it gives no teeth, all of the drawn plated "
        "area stands in, and the JSI is an upper bound. Most pressed trusses will be held until the engineer sets "
        "that factor."
    ),
    "sweep_short": N_(
        "at {joints}, the drawing leaves less than its standard's reserve for misplacement. The plates were judged "
        "where they lie."
    ),
    "signed_tolerance": N_("an engineer has signed a placement tolerance of {value:mm} for this job."),
    "splice_at_bearing": N_("a chord is spliced at a heel or a top chord bearing."),
    "splice_not_pinned": N_("a splice at a panel point must be designed as pinned, and this one takes moment."),
    "splice_pinned_by_bearing": N_("a pinned splice stands in the panel of {other}, where only a moment splice may."),
    "splice_too_near": N_("the splice is {value:mm} from {other}, needs {limit:mm}."),
    "splices_in_panel": N_("{value:n} splices stand in one panel; this chord may have {limit:n}."),
    "splice_interferes": N_("the splice's plate overlaps that of {other}."),
    "hung_reaction": N_("the top chord bears {value:N} a ply; {limit:N} is the most that is recommended."),
    "hung_gap": N_("gap {gap} of the top chord bearing is {value:mm}; its detail allows {limit:mm}."),
    "hung_plate": N_("this top chord bearing needs a plate of at least {width:mm} × {length:mm}."),
    "block_bite": N_("the plate nearest the bearing bites {value:mm}, needs {limit:mm} (60% of the block)."),
    "block_end_unplated": N_("the lowest plate is {value:mm} above the bearing; the limit is {limit:mm}."),
    "block_plates_apart": N_("its plates are {value:mm} apart; the limit is {limit:mm}."),
    "nailing_least": Plural(
        "nail the plies together with {nail:mm} nails, in at least {count:n} row at {spacing:mm}.",
        "nail the plies together with {nail:mm} nails, in at least {count:n} rows at {spacing:mm}.",
        "rows",
    ),
    "nailing_drawn": Plural(
        "the drawing nails the plies together in {count:n} row at {spacing:mm}.",
        "the drawing nails the plies together in {count:n} rows at {spacing:mm}.",
        "rows",
    ),
    "nail_rows": Plural(
        "{count:n} row of nails; this lumber takes {fewest:n} to {most:n}.",
        "{count:n} rows of nails; this lumber takes {fewest:n} to {most:n}.",
        "rows",
    ),
    "nail_spacing": N_("the nails are {value:mm} apart; the limit is {limit:mm}."),
    "nails_too_few": N_("the outer ply is loaded with {value:n} kN/m, and the nails pass on {limit:n} kN/m."),
    "ply_bolts": N_(
        "with {value:n} plies, each panel of both chords also needs a half-inch bolt or two structural screws."
    ),
    "found_ply_nailing": N_("the plies are not fastened together as they must be."),
    "web_brace": Plural(
        "needs {count:n} lateral brace, each for {force:N} from this truss.",
        "needs {count:n} lateral braces, each for {force:N} from this truss.",
        "braces",
    ),
    "web_brace_slender": Plural(
        "needs {count:n} lateral brace for its length.", "needs {count:n} lateral braces for its length.", "braces"
    ),
    "web_unbraceable": N_("too slender or too weak, even with {braces:n} lateral braces."),
    "cantilever_too_long": N_("the cantilever is {value:mm}; this heel allows {limit:mm}."),
    "cantilevers_too_long": N_("the cantilevers add up to {value:mm}; the span allows {limit:mm}."),
    "tie_plates": N_("the wedge's tie plates cover {value:n} mm², need {limit:n} mm²."),
    "reinforcement_too_deep": N_("the reinforcing member is {value:mm} deep; the limit is {limit:mm}."),
    "reinforcement_too_short": N_("the reinforcing member is {value:mm} long, needs {limit:mm}."),
    "reinforcement_transfer": N_("the reinforcing member must be given {value:N}, and its plates pass on {limit:N}."),
    "heel_shear": N_("the lumber leaves {force:N} of shear to the plates, which take {resistance:N}."),
    "shear_plate_length": N_("{value:mm} of plate lie along the chord's centreline; the shear needs {limit:mm}."),
    "shear_plate_grip": N_(
        "the teeth on one side of the chord's centreline hold {resistance:N} against {force:N} of shear."
    ),
    "heel_extension": N_("the chord is too weak in bending where it runs past the top chord (index {value:index})."),
    "crushing": N_("the load over the bearing would crush the chord (index {value:index})."),
    "bearing_not_flush": N_(
        "the plate stops {value:mm} short of the bearing edge that it must reinforce; the limit is {limit:mm}."
    ),
    "lumber_size": N_("{width:mm} × {length:mm} is not a size that a truss may use."),
    "lumber_grade": N_("grade {grade} is below No.2."),
    "attic_part_9": N_("an attic frame must be designed under Part 4, and the loading says Part 9."),
    "attic_room": N_("the attic room is {value:mm} wide; without a vibration analysis its floor allows {limit:mm}."),
    "drawing_lacks": N_("a drawing must also state what this file lacks: {items:word}."),
    # AS 1720.5
    "handling_force": N_("the teeth hold {value:N}, need {limit:N} for handling."),
    "handling_area": N_("the plate covers {value:n} mm², needs {limit:n} mm²."),
    "bearing_overlap": N_("the heel plate overlaps the bearing by {value:mm}; the design relies on {limit:mm}."),
    "timber_shear": N_("shear in the timber is {value:N}, over its capacity of {limit:N}."),
    "splitting_depth": N_(
        "the plate reaches {value:mm} into the chord; the design relies on {limit:mm} against splitting."
    ),
    "splitting_force": N_("the force across the grain is {value:N}, over the capacity of {limit:N}."),
    "scope_span": N_("the span is {value:mm}; the standard covers {limit:mm}."),
    "scope_spacing": N_("the spacing is {value:mm}; the standard covers {limit:mm}."),
    "scope_wet_service": N_("the loading says wet service; the standard covers trusses that are kept dry."),
    "scope_pitch": N_("the pitch is {value:deg}; the standard covers {limit:deg}."),
    # PD 6693-1
    "contact_lost": N_(
        "{first} and {second} are too far apart to bear on each other, so the teeth were recomputed without contact "
        "pressure."
    ),
    "contact_unchecked": N_(
        "{first} and {second} are too far apart to bear on each other, and the design lacks the data to recompute the "
        "teeth."
    ),
    "contact_doubt": N_(
        "the teeth suffice only if the gap between {first} and {second} averages at most {mean:mm} and peaks at "
        "{limit:mm}."
    ),
    "teeth_without_contact": N_("{value:n} effective teeth, needs about {limit:n} without contact pressure."),
    "finger_joint": N_("finger-jointed timber under the plate, which is not declared tested."),
    "half_depth_bite": N_("the plate bites {value:mm}, needs {limit:mm} (half the chord)."),
    "splice_length": N_("the splice plate is {value:mm} long, needs {limit:mm}."),
    "wet_service_unsealed": N_(
        "the loading says wet service; the standard gives no values for it, and no seal stands behind the teeth."
    ),
    "plies_no_thickness": N_("the truss has {value:n} plies; over {limit:n}, 9.3 leaves them no effective thickness."),
    "girder_plies": N_("the girder has {value:n} plies; Table 7 stops at {limit:n}."),
    "handling_span": N_("the span is {value:mm}; timber this thick may span {limit:mm}."),
    "handling_length": N_("{value:mm} between joints; Table 6 allows {limit:mm}."),
    # Remedies
    "press_again": N_("press the joint again on {faces:word}, until the plate lies tight on the wood."),
    "replate": N_(
        "on {faces:word}, pull the plate and press a {width:mm} × {length:mm} {type}; old tooth holes count 50%."
    ),
    "plate": N_("on {faces:word}, press a {width:mm} × {length:mm} {type}."),
    "press_again_and_replate": N_(
        "press the joint again; on {faces:word}, pull the plate and press a {width:mm} × {length:mm} {type}; old "
        "tooth holes count 50%."
    ),
    "press_again_and_plate": N_("press the joint again; on {faces:word}, press a {width:mm} × {length:mm} {type}."),
    "recut": N_(
        "pull the plates, cut {members} anew to fit tight, and press a {width:mm} × {length:mm} {type} on both faces. "
        "The other joints of a new member need new plates too."
    ),
    "refer": N_("no stock repair passes; refer the joint to the engineer."),
    # Checks not made, and what is missing for them
    "no_forces": N_("{name:word}: the design gives no ultimate forces."),
    "no_service_forces": N_("{name:word}: the design gives no service forces."),
    "no_grip_values": N_("{name:word}: the plate has no tooth strengths or slot pattern for this timber."),
    "no_slip_values": N_("{name:word}: the plate has no slip values for this species."),
    "no_steel_values": N_("{name:word}: the plate lacks the steel strengths that this needs."),
    "no_interface": N_("{name:word}: a member touches no other in the drawing."),
    "no_lumber_strength": N_("{name:word}: the design gives no lumber strength."),
    "no_moment": N_("{name:word}: the design gives no moment at the splice."),
    "no_splice": N_("{name:word}: the design gives a moment at a joint that is not a splice."),
    "no_c_m": N_("{name:word}: the design gives no C_m for a splice in compression, so 1 was taken."),
    "no_tooth_length": N_("{name:word}: the plate's tooth length is not known."),
    "no_factors": N_("{name:word}: the design lacks a capacity factor, or a load case lacks its duration."),
    "no_bearing": N_("{name:word}: the design gives no bearing at this heel."),
    "no_capacity": N_("{name:word}: the design gives no capacity for the timber."),
    "no_spacing": N_("{name:word}: the design gives no spacing."),
    "other_standard": N_("{name:word}: this is left to a standard that the program does not hold."),
    "outside_table": N_("{name:word}: the timber's size is outside the standard's table."),
    "no_limit": N_("{name:word}: neither the design nor plant policy states a limit."),
    "assumed_as_drawn": N_("{name:word}: not read, and taken as drawn."),
    "assumed_sound": N_("{name:word}: no slots were read, so every tooth was taken as sound."),
    "slots_not_seen": N_("{name:word}: the photo could not show the slots, so no tooth was taken as sound."),
    "edge_plate_unsized": N_("{name:word}: the strength of plates on the lumber's edge is the designer's."),
    "unmarked_along": N_("{name:word}: nothing in the photo marks a place along the members."),
    "stud_unplated": N_("{name:word}: the design gives these no plates, so they are taken to carry nothing."),
    "not_on_drawing": N_("{name:word}: not in the design's file."),
    "not_in_a_design": N_("{name:word}: a design's file cannot show it, so it is the designer's."),
    "see_analysis": N_("{name:word}: the members are checked by the analysis, and not here."),
    "no_reactions": N_("{name:word}: the design gives no factored reaction."),
    "no_bearing_detail": N_("{name:word}: the design does not name the detail and its gaps."),
    "in_a_figure": N_("{name:word}: it rests on a figure of the standard that the program does not hold."),
    "no_brace_places": N_("{name:word}: the design does not say where braces are attached."),
    "no_side_load": N_(
        "{name:word}: the design does not give the load on the outer ply, so only the least nailing is known."
    ),
    "dry_untreated_only": N_("{name:word}: the tables hold only for dry, untreated lumber."),
    "gap_not_read": N_("{name:word}: not read, and taken as closed."),
    "embedment_not_read": N_("{name:word}: not read; it takes a second view or a feeler gauge."),
    "not_read": N_("{name:word}: no reading was entered."),
    "dimension_not_drawn": N_("{name:word}: the drawing does not give it."),
    "edge_plate": N_("{name:word}: plates on the lumber's edge are not inspected."),
    "joint_not_critical": N_("{name:word}: not critical, and not looked at under plant policy."),
    "needs_slot_pattern": N_(
        "the slot pattern of a plate type is missing: learn it from a photo, or add it to the plate library."
    ),
    "needs_demand": N_("members have neither forces nor required teeth."),
    "needs_grip_values": N_(
        "members have forces, but no required teeth, and the plate values or factors to work them out are missing."
    ),
    "needs_required": N_("members have neither required teeth nor a required area."),
}

ASIDES = {
    "flattened": N_("Flattened slots: {flattened:n}."),
    "hidden": N_("Slots that could not be seen: {hidden:n}."),
    "in_defects": N_("Teeth in defects: {in_defects:n}."),
    "overcounted": N_(
        "{overcounted:n} were counted, more than can lie clear of the ends and edges with the plate where it is "
        "recorded."
    ),
    "t_brace": N_("A 38 × 89 T-brace will do instead."),
    "other_plates": N_("The joint's other plates go where they are drawn."),
    "new_jsi": N_("New JSI {new_jsi:index}."),
    "reason": N_("{reason}"),
    "note": N_("({note})"),
}
"""Added when the parameter of that name is there and is not zero."""

SETTLE = {
    "photo": N_("Photograph it, or read it by hand"),
    "count": N_("Count the sound teeth on this member"),
    "gap": N_("Measure it with a feeler gauge"),
    "gap_mean": N_("Measure the gap's average with a feeler gauge"),
    "embedment": N_("Measure the gap under the plate with a feeler gauge"),
    "position": N_("Measure the plate's position and angle by hand"),
    "dimension": N_("Measure it with the tape"),
    "moisture": N_("Take a moisture reading"),
    "observation": N_("Look, and confirm it"),
    "engineer": N_("Refer it to the engineer"),
    "required_teeth": N_("Ask the engineer for this member's required teeth, from the drawing"),
    "count_or_photo": N_("Take a nearer photo, or count the sound teeth on this member"),
}
