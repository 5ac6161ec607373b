"""The English sentences, by code. A code that has been released keeps its meaning and its parameters."""

DECIMAL_MARK = "."
COLON = ": "
IN_DOUBT = "at the worst end of the measurement's interval,"
POSITION = {
    "as_drawn": "Centre it as drawn.",
    "front_face": "Centre it {front} from the drawn place, looking at the front.",
    "back_face": "Centre it {back} from the drawn place, looking at the back.",
    "alike": "Centre it {front} from the drawn place.",
    "both": "From the drawn place, centre it {front} looking at the front, and {back} looking at the back.",
}
MOVED = "The plate is moved ({dx:mm}, {dy:mm})."
TURNED = "The plate is turned {turn:deg}."

SENTENCES = {
    # A truss that comes back
    "owed_replated": (
        "this joint needed a repair. Say which members have old tooth holes under this plate, if any (G.4.1.3)."
    ),
    "owed_new_members": "the repair may have needed new lumber. Say which members are new, if any.",
    "owed_new_plates": "plates were found wrong. Say which joints have new plates, if any.",
    "owed_count": "teeth were found lost in {members}, which this photo may not show. Count its sound teeth.",
    "owed_gap": "the gap at {members} stood against this joint. Read it again with a feeler.",
    "owed_embedment": "the plate stood off {members}. Read the gap under it again, with a feeler or a second view.",
    "owed_observation": "{name:word} was found wrong. Check it again.",
    "owed_photo": "nothing here shows this face as it is now. Take a new photo.",
    "owed_same_plate": "this photo shows the same plate as {members}. Take a new photo of each.",
    "owed_views_disagree": "its views disagree, and nothing is averaged. Take a new photo.",
    "owed_reused": "this photo already stands for the truss {name}.",
    "owed_order": "the engineer ordered a repair in words. Say whether it was done as ordered.",
    "owed_which_stands": (
        "later evidence is worse than a reading taken by hand. Say which stands, or take the reading again."
    ),
    "order_other_plate": (
        "the plate is {width:mm} × {length:mm}, and the engineer ordered {drawn_width:mm} × {drawn_length:mm}."
    ),
    "order_other_type": "the engineer ordered a plate of type {drawn}, and must confirm the one that is there.",
    "order_other_place": "the plate is {off:mm} and {angle:deg} from where the engineer ordered it.",
    "order_met": "the {drawn_width:mm} × {drawn_length:mm} plate is as the engineer ordered.",
    # Evidence and plates
    "face_missing": "this face has not been measured.",
    "retake": "the photo must be retaken.",
    "may_be_twin": (
        "the pictures could not be told from those of {twins}, and may show that joint. Make sure which it is before "
        "any repair."
    ),
    "plate_not_located": "the {drawn_width:mm} × {drawn_length:mm} plate was not located.",
    "no_slot_pattern": "the plate's slot pattern is not known, so its teeth cannot be counted.",
    "plate_missing": "the {drawn_width:mm} × {drawn_length:mm} plate is missing.",
    "plate_type": "the plate is a {found}, the drawing has {drawn}.",
    "plate_size": "the plate is {width:mm} × {length:mm}, the drawing has {drawn_width:mm} × {drawn_length:mm}.",
    "plate_larger": "a larger plate, {width:mm} × {length:mm}, is accepted by plant policy.",
    "block_uncovered": "the plate does not cover this block.",
    "plate_size_doubt": (
        "the plate measures {width:mm} × {length:mm} ± {u:mm}, too rough to tell the drawn {drawn_width:mm} × "
        "{drawn_length:mm} from another size."
    ),
    "plate_outside": "the plate stands {value:mm} further out of the truss than the drawn one.",
    "plates_unlike": "the plates of the two faces differ in size.",
    "plates_apart": "the plates of the two faces lie {value:mm} apart, and should be opposite.",
    "patterns_differ": "the two faces show different slot patterns, so one plate is of another type.",
    "pattern_photo": "the slot pattern of {type} was taken from the photos: {density:n} teeth to the square inch.",
    "pattern_nominal": (
        "the slot pattern of {type} is not known, so its teeth were counted on a nominal {density:n} to the square "
        "inch."
    ),
    "reading_gainsaid": (
        "{name:word}: read by hand as {before:n}, and later evidence gives {after:n}. A new reading says which stands."
    ),
    "not_run": "{name:word}: this check was needed, and was not made.",
    "nobody_checked": (
        "{name:word}: the design lacks the values for this check, and no designer's figures stand in for it."
    ),
    "confirm_edge_plate": "the {drawn_width:mm} × {drawn_length:mm} plate on the lumber's edge has not been seen.",
    "edge_plate_damaged": "the plate on the lumber's edge has lost teeth or spans a gap, and cannot be recomputed.",
    # Placement
    "translation": "the plate is {value:mm} out of place; the tolerance is {limit:mm}.",
    "translation_policy": "the plate is {value:mm} out of place; plant policy allows {limit:mm}.",
    "translation_unchecked": (
        "the plate is {value:mm} out of place, past the {limit:mm} designed for, and the design lacks the data to "
        "recompute it."
    ),
    "rotation": "the plate is turned {value:deg}; the tolerance is {limit:deg}.",
    "rotation_policy": "the plate is turned {value:deg}; plant policy allows {limit:deg}.",
    "rotation_unchecked": (
        "the plate is turned {value:deg}, past {limit:deg}, and the design lacks the data to recompute it."
    ),
    "outside_polygon": "the plate's centre is {value:mm} outside the region that its designer allows.",
    # Teeth
    "teeth_face": "{value:n} effective teeth, needs {limit:n} (85% of {required:n}).",
    "teeth_mean": "{value:n} effective teeth on average, needs {limit:n}.",
    "teeth_required": "{value:n} effective teeth, needs {limit:n}.",
    "grip_jsi": "grip JSI {value:index}, over {limit:index}.",
    "long_span_jsi": "grip JSI {value:index}, over the {limit:index} that a long span may reach as built.",
    "slip": "the teeth would slip: {force:N} in service against {resistance:N} (index {value:index}).",
    "moment_grip": "grip under bending: index {value:index}, over {limit:index}.",
    "no_demand": "the design gives neither forces nor required teeth.",
    "no_grip_data": "the design gives forces, but neither the values to turn them into teeth nor required teeth.",
    "no_required": "the design gives neither required teeth nor a required area.",
    "embedment": "the plate stands {value:mm} off the wood, so its teeth count {share:n}%.",
    "embedment_limit": "the plate stands {value:mm} off the wood; the limit is {limit:mm}.",
    "embedment_required": "plant policy requires an embedment reading.",
    "old_holes": "old tooth holes, so the teeth count 50%.",
    "old_holes_unvalued": "old tooth holes, for which this standard gives no value.",
    "defect_share": "defects take {value:n}% of the plated area; the limit is {limit:n}%.",
    "sealed_bound": "{value:n} effective teeth, against the {limit:n} that the sealed drawing may need at most.",
    "embedment_unstated": (
        "the plate stands {value:mm} off the wood. No limit is stated, and from {limit:mm} its teeth are in doubt."
    ),
    # Steel and wood
    "steel": "too little steel crosses the joint: {force:N} against {resistance:N} (metal JSI {value:index}).",
    "steel_section": (
        "too little steel crosses the whole plate: {force:N} against {resistance:N} (metal JSI {value:index})."
    ),
    "moment_steel": "the splice plates are too weak in bending (metal JSI {value:index}).",
    "splice_width": "the splice plate is {value:mm} wide, needs {limit:mm} (65% of the chord).",
    "minimum_bite": "the plate bites {value:mm}; a drawing must give {limit:mm}.",
    "splitting_bite": "the plate bites {value:mm}, needs {limit:mm} against {force:N} across the grain.",
    "net_section": "the plated section is too small: {force:N} against {resistance:N}.",
    "thin_member": "{value:mm} thick, needs {limit:mm} (twice the tooth).",
    # Gaps, tape and hand findings
    "gap": "the gap between {first} and {second} is {value:mm}; the limit is {limit:mm}.",
    "gap_doubt": "the gap between {first} and {second} is {value:mm} ± {u:mm}; the limit is {limit:mm}.",
    "gap_unstated": (
        "the gap between {first} and {second} is {value:mm}. No limit is stated, and it is over {limit:mm}."
    ),
    "dimension_unstated": (
        "{name:word}: {taped:mm} against {drawn:mm} drawn. No limit is stated, and it is over {limit:mm} off."
    ),
    "moisture_unstated": "moisture is {value:n}%, over {limit:n}%, and this standard gives no values for wet timber.",
    "gap_required": "plant policy requires a reading of the gap between {first} and {second}.",
    "dimension": "{name:word}: {taped:mm} against {drawn:mm} drawn, which is {value:mm} off; the limit is {limit:mm}.",
    "extent": (
        "{name:word}: the pictures give {found:mm} ± {u:mm} against {drawn:mm} drawn. They are sure to show only an "
        "error of over {reach:mm}."
    ),
    "extent_off": (
        "{name:word}: the pictures give {found:mm} ± {u:mm} against {drawn:mm} drawn, which is over {limit:mm} off."
    ),
    "reading_required": "{name:word}: plant policy requires this reading.",
    "wet_lumber": "moisture is {value:n}%, over {limit:n}%, so K_SF is {k_sf:index}.",
    "wet_long_span": "moisture is {value:n}%; a long span allows {limit:n}%.",
    "found_grade": "the lumber is below the drawn grade.",
    "found_species": "the lumber is not of the drawn species.",
    "found_size": "the lumber is not of the drawn size.",
    "found_splits": "the lumber is split more than its grade permits.",
    "found_plate_gauge": "the plate is not of the drawn gauge.",
    "found_plate_maker": "the plate is not from the drawn maker.",
    "found_block": "a wedge or block is missing.",
    "found_hold_down": "the hold-down is not as drawn.",
    "found_overstrap": "the overstrap is not tight.",
    "confirm_hold_down": "the hold-down must be type {type:n} with a {bolt} bolt.",
    "confirm_overstrap": "the overstrap must be tight against the truss.",
    # The design as a whole
    "long_span_wet_service": "a long span may be used in dry service only.",
    "long_span_plies": "a span over 30.5 m needs at least two plies.",
    "designed_elsewhere": (
        "this truss was designed to {designed_to}, not to {standard}, under which it is only inspected."
    ),
    "forces_from_analysis": "the forces come from this program's analysis, not from the sealed drawing.",
    "forces_stale": (
        "the loads, spacing, plies or bearings have changed since the forces were worked out. Analyse the design again."
    ),
    "forces_too_small": "the design's largest force is {value:n} N, which no truss has. Forces are in newtons.",
    "forces_unbalanced": (
        "the forces of case {case} leave {value:N} unbalanced. Look for a wrong sign or a missing force."
    ),
    "butt_unplated": "{first} butts against {second}, and the design has no plate there.",
    "factor_too_high": "{factor} is {value:index}; the standard gives at most {limit:index}.",
    "factor_wet_service": "the loading says wet service, for which {factor} is {limit:index} and not {value:index}.",
    "factor_flat_roof": "this is a Part 9 flat roof, for which {factor} is {limit:index} and not {value:index}.",
    "factor_spacing": (
        "the trusses stand too far apart to share load, so {factor} is {limit:index} and not {value:index}."
    ),
    "too_many_plies": "the truss has {value:n} plies; loaded as it is, it may have {limit:n}.",
    "long_span_lumber": "{value:mm} lumber; a long span needs {limit:mm}.",
    "heel_depth": "the bottom chord is {value:mm} deep at the bearing's inside face, needs {limit:mm}.",
    "sealed": "the drawing was sealed to {rules}.",
    "sealed_swept": (
        "the drawing was sealed to {rules}. Where it gives no teeth, {share:index} of the least plated area within "
        "the tolerance stands in, and the JSI is an upper bound."
    ),
    "sealed_factor": (
        "the drawing was sealed to {rules}. Where it gives no teeth, {share:index} of the drawn plated area stands "
        "in, and the JSI is an upper bound."
    ),
    "sealed_no_factor": (
        "the drawing was sealed to {rules}, with no quality factor. Where it gives no teeth, all of the drawn plated "
        "area stands in, and the JSI is an upper bound. Most pressed trusses will be held until the engineer sets "
        "that factor."
    ),
    "sweep_short": (
        "at {places}, the drawing leaves less than its standard's reserve for misplacement. "
        "The plates were judged where they lie."
    ),
    "signed_tolerance": "an engineer has signed a placement tolerance of {value:mm} for this job.",
    "splice_at_bearing": "a chord is spliced at a heel or a top chord bearing.",
    "splice_not_pinned": "a splice at a panel point must be designed as pinned, and this one takes moment.",
    "splice_pinned_by_bearing": "a pinned splice stands in the panel of {other}, where only a moment splice may.",
    "splice_too_near": "the splice is {value:mm} from {other}, needs {limit:mm}.",
    "splices_in_panel": "{value:n} splices stand in one panel; this chord may have {limit:n}.",
    "splice_interferes": "the splice's plate overlaps that of {other}.",
    "hung_reaction": "the top chord bears {value:N} a ply; {limit:N} is the most that is recommended.",
    "hung_gap": "gap {gap} of the top chord bearing is {value:mm}; its detail allows {limit:mm}.",
    "hung_plate": "this top chord bearing needs a plate of at least {width:mm} × {length:mm}.",
    "block_bite": "the plate nearest the bearing bites {value:mm}, needs {limit:mm} (60% of the block).",
    "block_end_unplated": "the lowest plate is {value:mm} above the bearing; the limit is {limit:mm}.",
    "block_plates_apart": "its plates are {value:mm} apart; the limit is {limit:mm}.",
    "nailing_least": "nail the plies together with {nail:mm} nails, in at least {rows:n} row(s) at {spacing:mm}.",
    "nailing_drawn": "the drawing nails the plies together in {rows:n} row(s) at {spacing:mm}.",
    "nail_rows": "{rows:n} row(s) of nails; this lumber takes {fewest:n} to {most:n}.",
    "nail_spacing": "the nails are {value:mm} apart; the limit is {limit:mm}.",
    "nails_too_few": "the outer ply is loaded with {value:n} kN/m, and the nails pass on {limit:n} kN/m.",
    "ply_bolts": (
        "with {value:n} plies, each panel of both chords also needs a half-inch bolt or two structural screws."
    ),
    "found_ply_nailing": "the plies are not fastened together as they must be.",
    "web_brace": "needs {braces:n} lateral brace(s), each for {force:N} from this truss.",
    "web_brace_slender": "needs {braces:n} lateral brace(s) for its length.",
    "web_unbraceable": "too slender or too weak, even with {braces:n} lateral braces.",
    "cantilever_too_long": "the cantilever is {value:mm}; this heel allows {limit:mm}.",
    "cantilevers_too_long": "the cantilevers add up to {value:mm}; the span allows {limit:mm}.",
    "tie_plates": "the wedge's tie plates cover {value:n} mm², need {limit:n} mm².",
    "reinforcement_too_deep": "the reinforcing member is {value:mm} deep; the limit is {limit:mm}.",
    "reinforcement_too_short": "the reinforcing member is {value:mm} long, needs {limit:mm}.",
    "reinforcement_transfer": "the reinforcing member must be given {value:N}, and its plates pass on {limit:N}.",
    "heel_shear": "the lumber leaves {force:N} of shear to the plates, which take {resistance:N}.",
    "shear_plate_length": "{value:mm} of plate lie along the chord's centreline; the shear needs {limit:mm}.",
    "shear_plate_grip": (
        "the teeth on one side of the chord's centreline hold {resistance:N} against {force:N} of shear."
    ),
    "heel_extension": "the chord is too weak in bending where it runs past the top chord (index {value:index}).",
    "crushing": "the load over the bearing would crush the chord (index {value:index}).",
    "bearing_not_flush": (
        "the plate stops {value:mm} short of the bearing edge that it must reinforce; the limit is {limit:mm}."
    ),
    "lumber_size": "{width:mm} × {length:mm} is not a size that a truss may use.",
    "lumber_grade": "grade {grade} is below No.2.",
    "attic_part_9": "an attic frame must be designed under Part 4, and the loading says Part 9.",
    "attic_room": "the attic room is {value:mm} wide; without a vibration analysis its floor allows {limit:mm}.",
    "drawing_lacks": "a drawing must also state what this file lacks: {items:word}.",
    # AS 1720.5
    "handling_force": "the teeth hold {value:N}, need {limit:N} for handling.",
    "handling_area": "the plate covers {value:n} mm², needs {limit:n} mm².",
    "bearing_overlap": "the heel plate overlaps the bearing by {value:mm}; the design relies on {limit:mm}.",
    "timber_shear": "shear in the timber is {value:N}, over its capacity of {limit:N}.",
    "splitting_depth": (
        "the plate reaches {value:mm} into the chord; the design relies on {limit:mm} against splitting."
    ),
    "splitting_force": "the force across the grain is {value:N}, over the capacity of {limit:N}.",
    "scope_span": "the span is {value:mm}; the standard covers {limit:mm}.",
    "scope_spacing": "the spacing is {value:mm}; the standard covers {limit:mm}.",
    "scope_pitch": "the pitch is {value:deg}; the standard covers {limit:deg}.",
    # PD 6693-1
    "contact_lost": (
        "{first} and {second} are too far apart to bear on each other, so the teeth were recomputed without contact"
        " pressure."
    ),
    "contact_unchecked": (
        "{first} and {second} are too far apart to bear on each other, and the design lacks the data to recompute "
        "the teeth."
    ),
    "contact_doubt": (
        "the teeth suffice only if the gap between {first} and {second} averages at most {mean:mm} and peaks at "
        "{limit:mm}."
    ),
    "teeth_without_contact": "{value:n} effective teeth, needs about {limit:n} without contact pressure.",
    "finger_joint": "finger-jointed timber under the plate, which is not declared tested.",
    "half_depth_bite": "the plate bites {value:mm}, needs {limit:mm} (half the chord).",
    "splice_length": "the splice plate is {value:mm} long, needs {limit:mm}.",
    "girder_plies": "the girder has {value:n} plies; Table 7 stops at {limit:n}.",
    "handling_span": "the span is {value:mm}; timber this thick may span {limit:mm}.",
    "handling_length": "{value:mm} between joints; Table 6 allows {limit:mm}.",
    # Remedies
    "press_again": "press the joint again on {faces:word}, until the plate lies tight on the wood.",
    "replate": (
        "on {faces:word}, pull the plate and press a {width:mm} × {length:mm} {type}; old tooth holes count 50%."
    ),
    "plate": "on {faces:word}, press a {width:mm} × {length:mm} {type}.",
    "press_again_and_replate": (
        "press the joint again; on {faces:word}, pull the plate and press a {width:mm} × {length:mm} {type}; old "
        "tooth holes count 50%."
    ),
    "press_again_and_plate": "press the joint again; on {faces:word}, press a {width:mm} × {length:mm} {type}.",
    "recut": (
        "pull the plates, cut {members} anew to fit tight, and press a {width:mm} × {length:mm} {type} on both "
        "faces. The other joints of a new member need new plates too."
    ),
    "refer": "no stock repair passes; refer the joint to the engineer.",
    # Checks not made, and what is missing for them
    "no_forces": "{name:word}: the design gives no ultimate forces.",
    "no_service_forces": "{name:word}: the design gives no service forces.",
    "no_grip_values": "{name:word}: the plate has no tooth strengths or slot pattern for this timber.",
    "no_slip_values": "{name:word}: the plate has no slip values for this species.",
    "no_steel_values": "{name:word}: the plate lacks the steel strengths that this needs.",
    "no_interface": "{name:word}: a member touches no other in the drawing.",
    "no_lumber_strength": "{name:word}: the design gives no lumber strength.",
    "no_moment": "{name:word}: the design gives no moment at the splice.",
    "no_c_m": "{name:word}: the design gives no C_m for a splice in compression, so 1 was taken.",
    "no_tooth_length": "{name:word}: the plate's tooth length is not known.",
    "no_factors": "{name:word}: the design lacks a capacity factor, or a load case lacks its duration.",
    "no_bearing": "{name:word}: the design gives no bearing at this heel.",
    "no_capacity": "{name:word}: the design gives no capacity for the timber.",
    "no_spacing": "{name:word}: the design gives no spacing.",
    "other_standard": "{name:word}: this is left to a standard that the program does not hold.",
    "outside_table": "{name:word}: the timber's size is outside the standard's table.",
    "no_limit": "{name:word}: neither the design nor plant policy states a limit.",
    "assumed_as_drawn": "{name:word}: not read, and taken as drawn.",
    "assumed_sound": "{name:word}: no slots were read, so every tooth was taken as sound.",
    "slots_not_seen": "{name:word}: the photo could not show the slots, so no tooth was taken as sound.",
    "edge_plate_unsized": "{name:word}: the strength of plates on the lumber's edge is the designer's.",
    "unmarked_along": "{name:word}: nothing in the photo marks a place along the members.",
    "stud_unplated": "{name:word}: the design gives these no plates, so they are taken to carry nothing.",
    "not_on_drawing": "{name:word}: not in the design's file.",
    "not_in_a_design": "{name:word}: a design's file cannot show it, so it is the designer's.",
    "see_analysis": "{name:word}: the members are checked by the analysis, and not here.",
    "no_reactions": "{name:word}: the design gives no factored reaction.",
    "no_bearing_detail": "{name:word}: the design does not name the detail and its gaps.",
    "no_brace_places": "{name:word}: the design does not say where braces are attached.",
    "no_side_load": (
        "{name:word}: the design does not give the load on the outer ply, so only the least nailing is known."
    ),
    "dry_untreated_only": "{name:word}: the tables hold only for dry, untreated lumber.",
    "gap_not_read": "{name:word}: not read, and taken as closed.",
    "embedment_not_read": "{name:word}: not read; it takes a second view or a feeler gauge.",
    "not_read": "{name:word}: no reading was entered.",
    "dimension_not_drawn": "{name:word}: the drawing does not give it.",
    "edge_plate": "{name:word}: plates on the lumber's edge are not inspected.",
    "joint_not_critical": "{name:word}: not critical, and not looked at under plant policy.",
    "needs_slot_pattern": (
        "the slot pattern of a plate type is missing: learn it from a photo, or add it to the plate library."
    ),
    "needs_demand": "members have neither forces nor required teeth.",
    "needs_grip_values": (
        "members have forces, but no required teeth, and the plate values or factors to work them out are missing."
    ),
    "needs_required": "members have neither required teeth nor a required area.",
}

ASIDES = {
    "flattened": "Flattened slots: {flattened:n}.",
    "hidden": "Slots that could not be seen: {hidden:n}.",
    "in_defects": "Teeth in defects: {in_defects:n}.",
    "overcounted": (
        "{overcounted:n} were counted, more than can lie clear of the ends and edges with the plate where it is "
        "recorded."
    ),
    "t_brace": "A 38 × 89 T-brace will do instead.",
    "other_plates": "The joint's other plates go where they are drawn.",
    "new_jsi": "New JSI {new_jsi:index}.",
    "reason": "{reason}",
    "note": "({note})",
}
"""Added when the parameter of that name is there and is not zero."""

SETTLE = {
    "photo": "Photograph it, or read it by hand",
    "count": "Count the sound teeth on this member",
    "gap": "Measure it with a feeler gauge",
    "gap_mean": "Measure the gap's average with a feeler gauge",
    "embedment": "Measure the gap under the plate with a feeler gauge",
    "position": "Measure the plate's position and angle by hand",
    "dimension": "Measure it with the tape",
    "moisture": "Take a moisture reading",
    "observation": "Look, and confirm it",
    "engineer": "Refer it to the engineer",
    "required_teeth": "Ask the engineer for this member's required teeth, from the drawing",
    "count_or_photo": "Take a nearer photo, or count the sound teeth on this member",
}

WORDS = {
    "front": "front",
    "back": "back",
    "front_face": "the front",
    "back_face": "the back",
    "both": "both faces",
    "top_chord": "top chord",
    "bottom_chord": "bottom chord",
    "web": "web",
    "block": "block",
    "left": "left",
    "right": "right",
    "up": "up",
    "down": "down",
    "length": "length",
    "height": "height",
    "left_heel": "left heel",
    "right_heel": "right heel",
    "left_overhang": "left overhang",
    "right_overhang": "right overhang",
    "dimension": "tape dimensions",
    "grade": "lumber grade",
    "species": "species",
    "size": "lumber size",
    "splits": "splits",
    "moisture": "moisture",
    "plate_gauge": "plate gauge",
    "plate_maker": "plate maker",
    "plate_size": "plate size",
    "translation": "plate position",
    "rotation": "plate rotation",
    "flattening": "flattened teeth",
    "gap": "gaps",
    "embedment": "embedment",
    "defects": "defects",
    "grip": "grip",
    "slip": "slip",
    "steel": "steel",
    "moment": "splice bending",
    "splitting": "tension across the grain",
    "net_section": "net section",
    "thickness": "member thickness",
    "edge_plate": "edge plates",
    "joint": "joints",
    "timber_shear": "timber shear",
    "bearing_overlap": "overlap of the bearing",
    "handling": "handling limits",
    "scope": "scope",
    "edge_distance": "end and edge distances",
    "count": "teeth",
    "position": "plate position",
    "heel_depth": "depth at the bearing",
    "stud": "studs",
    "splice_place": "place of a splice",
    "top_chord_bearing": "top chord bearing",
    "block_brace": "plates at a bearing block's braces",
    "ply_load": "strength of the ply-to-ply nailing",
    "ply_nailing": "ply-to-ply nailing",
    "bracing": "web bracing",
    "reinforcement": "heel reinforcement",
    "crushing": "crushing over a bearing",
    "plate_compression": "plates in compression",
    "exposure": "corrosion and treated lumber",
    "member_strength": "strength of the members",
    "vibration": "floor vibration",
    "ponding": "ponding",
    "finger_joint": "finger joints",
    "building_code": "building code",
    "spacing": "spacing",
    "supports": "supports",
    "bearing_widths": "required bearing widths",
    "software": "software version",
    "loads": "specified loads",
    "factored_reactions": "factored reactions",
    "service_reactions": "unfactored reactions",
    "csi": "greatest CSI",
    "deflections": "deflections",
    "member_forces": "member forces",
    "design_equation": "equation for bending with compression",
}
