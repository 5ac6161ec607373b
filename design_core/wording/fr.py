"""The French sentences, by code. A code that has been released keeps its meaning and its parameters."""

DECIMAL_MARK = ","
COLON = " : "
IN_DOUBT = "au pire de l'intervalle de mesure,"
POSITION = {
    "as_drawn": "Centrez-le comme au dessin.",
    "front_face": "Centrez-le {front} de sa place au dessin, vu de l'avant.",
    "back_face": "Centrez-le {back} de sa place au dessin, vu de l'arrière.",
    "alike": "Centrez-le {front} de sa place au dessin.",
    "both": "Par rapport au dessin, centrez-le {front} vu de l'avant, et {back} vu de l'arrière.",
}
MOVED = "Le connecteur est déplacé de ({dx:mm}; {dy:mm})."
TURNED = "Le connecteur est tourné de {turn:deg}."

SENTENCES = {
    # A truss that comes back
    "owed_replated": (
        "ce joint a dû être réparé. Dites quelles membrures ont d'anciens trous de dents sous ce "
        "connecteur, s'il y en a (G.4.1.3)."
    ),
    "owed_new_members": "la réparation a pu exiger du bois neuf. Dites quelles membrures sont neuves, s'il y en a.",
    "owed_new_plates": (
        "des connecteurs ont été trouvés non conformes. Dites quels joints en ont de neufs, s'il y en a."
    ),
    "owed_count": (
        "des dents perdues ont été relevées dans {members}, ce que cette photo peut ne pas montrer. "
        "Comptez ses dents saines."
    ),
    "owed_gap": "le jeu à {members} comptait contre ce joint. Relevez-le de nouveau à la cale.",
    "owed_embedment": (
        "le connecteur était soulevé sur {members}. Relevez de nouveau le jeu dessous, à la cale ou par "
        "une deuxième vue."
    ),
    "owed_observation": "{name:word} : trouvé non conforme. Vérifiez de nouveau.",
    "owed_photo": "rien ici ne montre cette face telle qu'elle est maintenant. Prenez une nouvelle photo.",
    "owed_same_plate": "cette photo montre le même connecteur que {members}. Prenez une nouvelle photo de chacun.",
    "owed_views_disagree": "ses vues se contredisent, et aucune moyenne n'est faite. Prenez une nouvelle photo.",
    "owed_reused": "cette photo sert déjà de preuve pour la ferme {name}.",
    "owed_order": "l'ingénieur a ordonné une réparation par écrit. Dites si elle a été faite comme ordonné.",
    "owed_which_stands": (
        "une preuve plus récente est pire qu'un relevé manuel. Dites lequel vaut, ou refaites le relevé."
    ),
    "order_other_plate": (
        "le connecteur mesure {width:mm} × {length:mm}, et l'ingénieur a ordonné {drawn_width:mm} × {drawn_length:mm}."
    ),
    "order_other_type": "l'ingénieur a ordonné un connecteur de type {drawn}, et doit confirmer celui qui est posé.",
    "order_other_place": "le connecteur est à {off:mm} et {angle:deg} de la place ordonnée par l'ingénieur.",
    "order_met": "le connecteur de {drawn_width:mm} × {drawn_length:mm} est conforme à l'ordre de l'ingénieur.",
    # Evidence and plates
    "face_missing": "cette face n'a pas été mesurée.",
    "retake": "la photo doit être reprise.",
    "may_be_twin": (
        "les images n'ont pu être distinguées de celles de {twins}, et peuvent montrer ce joint. Vérifiez duquel il "
        "s'agit avant toute réparation."
    ),
    "plate_not_located": "le connecteur de {drawn_width:mm} × {drawn_length:mm} n'a pas été localisé.",
    "no_slot_pattern": "le motif des fentes est inconnu; les dents ne peuvent pas être comptées.",
    "plate_missing": "le connecteur de {drawn_width:mm} × {drawn_length:mm} est absent.",
    "plate_type": "le connecteur est un {found}; le dessin indique {drawn}.",
    "plate_size": (
        "le connecteur mesure {width:mm} × {length:mm}; le dessin indique {drawn_width:mm} × {drawn_length:mm}."
    ),
    "plate_larger": "un connecteur plus grand, de {width:mm} × {length:mm}, est admis par la politique de l'usine.",
    "block_uncovered": "le connecteur ne couvre pas ce bloc.",
    "plate_size_doubt": (
        "le connecteur mesure {width:mm} × {length:mm} ± {u:mm}, trop peu précis pour distinguer le {drawn_width:mm} "
        "× {drawn_length:mm} du dessin d'une autre taille."
    ),
    "plate_outside": "le connecteur dépasse de la ferme de {value:mm} de plus que celui du dessin.",
    "plates_unlike": "les connecteurs des deux faces sont de tailles différentes.",
    "plates_apart": "les connecteurs des deux faces sont décalés de {value:mm} et devraient se faire face.",
    "patterns_differ": (
        "les deux faces montrent des motifs de fentes différents; un connecteur est donc d'un autre type."
    ),
    "pattern_photo": "le motif des fentes de {type} a été tiré des photos : {density:n} dents au pouce carré.",
    "pattern_nominal": (
        "le motif des fentes de {type} est inconnu; ses dents sont comptées à raison de {density:n} au pouce carré, "
        "valeur nominale."
    ),
    "reading_gainsaid": (
        "{name:word} : {before:n} relevé à la main, et une preuve plus récente donne {after:n}. Un nouveau relevé "
        "tranchera."
    ),
    "not_run": "{name:word} : cette vérification était requise et n'a pas été faite.",
    "nobody_checked": (
        "{name:word} : les valeurs manquent pour cette vérification, et aucun chiffre d'un concepteur n'y supplée."
    ),
    "confirm_edge_plate": "le connecteur sur chant de {drawn_width:mm} × {drawn_length:mm} n'a pas été vu.",
    "edge_plate_damaged": "le connecteur sur chant a perdu des dents ou couvre un jeu, et ne peut pas être recalculé.",
    # Placement
    "translation": "le connecteur est décalé de {value:mm}; la tolérance est de {limit:mm}.",
    "translation_policy": "le connecteur est décalé de {value:mm}; l'usine admet {limit:mm}.",
    "translation_unchecked": (
        "le connecteur est décalé de {value:mm}, au-delà des {limit:mm} prévus, et les données manquent pour le "
        "recalculer."
    ),
    "rotation": "le connecteur est tourné de {value:deg}; la tolérance est de {limit:deg}.",
    "rotation_policy": "le connecteur est tourné de {value:deg}; l'usine admet {limit:deg}.",
    "rotation_unchecked": (
        "le connecteur est tourné de {value:deg}, au-delà de {limit:deg}, et les données manquent pour le recalculer."
    ),
    "outside_polygon": "le centre du connecteur est à {value:mm} hors de la zone admise par son concepteur.",
    # Teeth
    "teeth_face": "{value:n} dents efficaces; il en faut {limit:n} (85 % de {required:n}).",
    "teeth_mean": "{value:n} dents efficaces en moyenne; il en faut {limit:n}.",
    "teeth_required": "{value:n} dents efficaces; il en faut {limit:n}.",
    "grip_jsi": "indice d'ancrage (JSI) de {value:index}, supérieur à {limit:index}.",
    "long_span_jsi": (
        "indice d'ancrage (JSI) de {value:index}, supérieur au {limit:index} admis pour une grande portée."
    ),
    "slip": "les dents glisseraient : {force:N} en service contre {resistance:N} (indice {value:index}).",
    "moment_grip": "ancrage en flexion : indice {value:index}, supérieur à {limit:index}.",
    "no_demand": "le dessin ne donne ni efforts ni dents requises.",
    "no_grip_data": "le dessin donne les efforts, mais ni les valeurs pour en tirer les dents ni les dents requises.",
    "no_required": "le dessin ne donne ni dents requises ni aire requise.",
    "embedment": "le connecteur est à {value:mm} du bois; ses dents comptent à {share:n} %.",
    "embedment_limit": "le connecteur est à {value:mm} du bois; la limite est de {limit:mm}.",
    "embedment_required": "l'usine exige une mesure de l'enfoncement.",
    "old_holes": "anciens trous de dents; les dents comptent à 50 %.",
    "old_holes_unvalued": "anciens trous de dents, pour lesquels cette norme ne donne aucune valeur.",
    "defect_share": "les défauts occupent {value:n} % de l'aire couverte; la limite est de {limit:n} %.",
    "sealed_bound": "{value:n} dents efficaces, contre {limit:n} au plus que le dessin scellé peut exiger.",
    "embedment_unstated": (
        "le connecteur est à {value:mm} du bois. Aucune limite n'est donnée, et dès {limit:mm} ses dents sont en doute."
    ),
    # Steel and wood
    "steel": "trop peu d'acier traverse le joint : {force:N} contre {resistance:N} (indice de l'acier {value:index}).",
    "steel_section": (
        "trop peu d'acier dans la section entière du connecteur : {force:N} contre {resistance:N} (indice de l'acier "
        "{value:index})."
    ),
    "moment_steel": "les connecteurs de l'épissure sont trop faibles en flexion (indice de l'acier {value:index}).",
    "splice_width": "le connecteur de l'épissure a {value:mm} de large; il faut {limit:mm} (65 % de la membrure).",
    "minimum_bite": "le connecteur mord sur {value:mm}; un dessin doit prévoir {limit:mm}.",
    "splitting_bite": "le connecteur mord sur {value:mm}; il faut {limit:mm} pour {force:N} en travers du fil.",
    "net_section": "la section couverte est trop petite : {force:N} contre {resistance:N}.",
    "thin_member": "épaisseur de {value:mm}; il faut {limit:mm} (deux fois la dent).",
    # Gaps, tape and hand findings
    "gap": "le jeu entre {first} et {second} est de {value:mm}; la limite est de {limit:mm}.",
    "gap_doubt": "le jeu entre {first} et {second} est de {value:mm} ± {u:mm}; la limite est de {limit:mm}.",
    "gap_unstated": (
        "le jeu entre {first} et {second} est de {value:mm}. Aucune limite n'est donnée, et il dépasse {limit:mm}."
    ),
    "dimension_unstated": (
        "{name:word} : {taped:mm} contre {drawn:mm} au dessin. Aucune limite n'est donnée, et l'écart dépasse "
        "{limit:mm}."
    ),
    "moisture_unstated": (
        "l'humidité est de {value:n} %, plus de {limit:n} %, et cette norme ne donne pas de valeurs pour le bois "
        "humide."
    ),
    "gap_required": "l'usine exige une mesure du jeu entre {first} et {second}.",
    "dimension": (
        "{name:word} : {taped:mm} contre {drawn:mm} au dessin, soit un écart de {value:mm}; la limite est de "
        "{limit:mm}."
    ),
    "extent": (
        "{name:word} : les images donnent {found:mm} ± {u:mm} contre {drawn:mm} au dessin. Elles ne révèlent à coup "
        "sûr qu'un écart de plus de {reach:mm}."
    ),
    "extent_off": (
        "{name:word} : les images donnent {found:mm} ± {u:mm} contre {drawn:mm} au dessin, soit un écart de plus de "
        "{limit:mm}."
    ),
    "reading_required": "{name:word} : l'usine exige ce relevé.",
    "wet_lumber": "l'humidité est de {value:n} %, plus de {limit:n} %; K_SF vaut donc {k_sf:index}.",
    "wet_long_span": "l'humidité est de {value:n} %; une grande portée admet {limit:n} %.",
    "found_grade": "le bois est d'une classe inférieure à celle du dessin.",
    "found_species": "le bois n'est pas de l'essence du dessin.",
    "found_size": "le bois n'a pas les dimensions du dessin.",
    "found_splits": "le bois est plus fendu que sa classe ne le permet.",
    "found_plate_gauge": "le connecteur n'est pas du calibre du dessin.",
    "found_plate_maker": "le connecteur n'est pas du fabricant indiqué.",
    "found_block": "un coin ou un bloc est absent.",
    "found_hold_down": "l'ancrage d'appui n'est pas conforme au dessin.",
    "found_overstrap": "la sangle n'est pas serrée.",
    "confirm_hold_down": "l'ancrage d'appui doit être de type {type:n}, avec un boulon {bolt}.",
    "confirm_overstrap": "la sangle doit être serrée contre la ferme.",
    # The design as a whole
    "long_span_wet_service": "une grande portée n'est admise qu'en milieu sec.",
    "long_span_plies": "une portée de plus de 30,5 m exige au moins deux plis.",
    "designed_elsewhere": (
        "cette ferme a été conçue selon {designed_to}, et non selon {standard}, qui ne sert qu'à l'inspection."
    ),
    "forces_from_analysis": "les efforts viennent de l'analyse de ce logiciel, et non du dessin scellé.",
    "forces_stale": (
        "les charges, l'espacement, les plis ou les appuis ont changé depuis le calcul des efforts. Refaites l'analyse."
    ),
    "forces_too_small": (
        "le plus grand effort du dessin est de {value:n} N, ce qu'aucune ferme n'a. Les efforts sont en newtons."
    ),
    "forces_unbalanced": (
        "les efforts du cas {case} laissent {value:N} sans équilibre. Cherchez un signe inversé ou un effort manquant."
    ),
    "butt_unplated": "{first} s'aboute à {second}, et le dessin n'y a aucun connecteur.",
    "factor_too_high": "{factor} vaut {value:index}; la norme donne au plus {limit:index}.",
    "factor_wet_service": (
        "le chargement indique un milieu humide, où {factor} vaut {limit:index} et non {value:index}."
    ),
    "factor_flat_roof": "c'est un toit plat de la partie 9, où {factor} vaut {limit:index} et non {value:index}.",
    "factor_spacing": (
        "les fermes sont trop espacées pour partager la charge; {factor} vaut donc {limit:index} et non {value:index}."
    ),
    "too_many_plies": "la ferme a {value:n} plis; ainsi chargée, elle peut en avoir {limit:n}.",
    "long_span_lumber": "bois de {value:mm}; une longue portée exige {limit:mm}.",
    "heel_depth": "la membrure inférieure a {value:mm} de haut à la face intérieure de l'appui; il en faut {limit:mm}.",
    "sealed": "le dessin a été scellé selon {rules}.",
    "sealed_swept": (
        "le dessin a été scellé selon {rules}. Là où il ne donne pas de dents, {share:index} de la moindre aire "
        "couverte dans la tolérance en tient lieu, et l'indice (JSI) est un majorant."
    ),
    "sealed_factor": (
        "le dessin a été scellé selon {rules}. Là où il ne donne pas de dents, {share:index} de l'aire couverte au "
        "dessin en tient lieu, et l'indice (JSI) est un majorant."
    ),
    "sealed_no_factor": (
        "le dessin a été scellé selon {rules}, sans facteur de qualité. Là où il ne donne pas de dents, toute l'aire "
        "couverte au dessin en tient lieu, et l'indice (JSI) est un majorant. La plupart des fermes pressées seront "
        "retenues tant que l'ingénieur n'aura pas fixé ce facteur."
    ),
    "sweep_short": (
        "à {places}, le dessin laisse moins de réserve pour le mauvais positionnement que sa norme n'en exige. "
        "Les connecteurs ont été jugés là où ils se trouvent."
    ),
    "signed_tolerance": "un ingénieur a signé une tolérance de position de {value:mm} pour ce projet.",
    "splice_at_bearing": "une membrure est épissée à un talon ou à un appui de la membrure supérieure.",
    "splice_not_pinned": "une épissure à un nœud doit être calculée comme articulée, et celle-ci reprend un moment.",
    "splice_pinned_by_bearing": (
        "une épissure articulée se trouve dans le panneau de {other}, où seule une épissure résistant au moment est "
        "admise."
    ),
    "splice_too_near": "l'épissure est à {value:mm} de {other}; il faut {limit:mm}.",
    "splices_in_panel": "{value:n} épissures dans un même panneau; cette membrure peut en avoir {limit:n}.",
    "splice_interferes": "le connecteur de l'épissure chevauche celui de {other}.",
    "hung_reaction": "la membrure supérieure porte {value:N} par pli; le maximum recommandé est de {limit:N}.",
    "hung_gap": "l'écart {gap} de l'appui supérieur est de {value:mm}; son détail admet {limit:mm}.",
    "hung_plate": "cet appui supérieur exige un connecteur d'au moins {width:mm} × {length:mm}.",
    "block_bite": "le connecteur le plus près de l'appui mord de {value:mm}; il faut {limit:mm} (60 % du bloc).",
    "block_end_unplated": "le connecteur le plus bas est à {value:mm} de l'appui; la limite est de {limit:mm}.",
    "block_plates_apart": "ses connecteurs sont espacés de {value:mm}; la limite est de {limit:mm}.",
    "nailing_least": "clouez les plis avec des clous de {nail:mm}, sur au moins {rows:n} rang(s) à {spacing:mm}.",
    "nailing_drawn": "le dessin cloue les plis sur {rows:n} rang(s) à {spacing:mm}.",
    "nail_rows": "{rows:n} rang(s) de clous; ce bois en prend de {fewest:n} à {most:n}.",
    "nail_spacing": "les clous sont espacés de {value:mm}; la limite est de {limit:mm}.",
    "nails_too_few": "le pli extérieur reçoit {value:n} kN/m, et les clous transmettent {limit:n} kN/m.",
    "ply_bolts": (
        "avec {value:n} plis, chaque panneau des deux membrures exige aussi un boulon d'un demi-pouce ou deux vis de "
        "structure."
    ),
    "found_ply_nailing": "les plis ne sont pas assemblés comme il se doit.",
    "web_brace": "exige {braces:n} lien(s) latéral(aux), chacun pour {force:N} de cette ferme.",
    "web_brace_slender": "exige {braces:n} lien(s) latéral(aux) vu sa longueur.",
    "web_unbraceable": "trop élancée ou trop faible, même avec {braces:n} liens latéraux.",
    "cantilever_too_long": "le porte-à-faux est de {value:mm}; ce talon admet {limit:mm}.",
    "cantilevers_too_long": "les porte-à-faux totalisent {value:mm}; la portée admet {limit:mm}.",
    "tie_plates": "les connecteurs de liaison du coin couvrent {value:n} mm²; il faut {limit:n} mm².",
    "reinforcement_too_deep": "la pièce de renfort a {value:mm} de haut; la limite est de {limit:mm}.",
    "reinforcement_too_short": "la pièce de renfort a {value:mm} de long; il faut {limit:mm}.",
    "reinforcement_transfer": "la pièce de renfort doit recevoir {value:N}, et ses connecteurs transmettent {limit:N}.",
    "heel_shear": "le bois laisse {force:N} de cisaillement aux connecteurs, qui reprennent {resistance:N}.",
    "shear_plate_length": "{value:mm} de connecteur suivent l'axe de la membrure; le cisaillement exige {limit:mm}.",
    "shear_plate_grip": (
        "les dents d'un côté de l'axe de la membrure tiennent {resistance:N} contre {force:N} de cisaillement."
    ),
    "heel_extension": (
        "la membrure est trop faible en flexion là où elle dépasse la membrure supérieure (indice {value:index})."
    ),
    "crushing": "la charge au-dessus de l'appui écraserait la membrure (indice {value:index}).",
    "bearing_not_flush": (
        "le connecteur s'arrête à {value:mm} de la rive d'appui qu'il doit renforcer; la limite est de {limit:mm}."
    ),
    "lumber_size": "{width:mm} × {length:mm} n'est pas une section admise dans une ferme.",
    "lumber_grade": "la classe {grade} est inférieure à la classe no 2.",
    "attic_part_9": "une ferme de comble habitable relève de la partie 4, et le chargement indique la partie 9.",
    "attic_room": (
        "la pièce du comble a {value:mm} de large; sans analyse des vibrations, son plancher admet {limit:mm}."
    ),
    "drawing_lacks": "un dessin doit aussi indiquer ce qui manque à ce fichier : {items:word}.",
    # AS 1720.5
    "handling_force": "les dents reprennent {value:N}; il faut {limit:N} pour la manutention.",
    "handling_area": "le connecteur couvre {value:n} mm²; il faut {limit:n} mm².",
    "bearing_overlap": "le connecteur du talon chevauche l'appui de {value:mm}; le calcul suppose {limit:mm}.",
    "timber_shear": "le cisaillement du bois est de {value:N}, au-delà de sa résistance de {limit:N}.",
    "splitting_depth": (
        "le connecteur couvre {value:mm} de la membrure; le calcul suppose {limit:mm} contre le fendage."
    ),
    "splitting_force": "l'effort en travers du fil est de {value:N}, au-delà de la résistance de {limit:N}.",
    "scope_span": "la portée est de {value:mm}; la norme couvre {limit:mm}.",
    "scope_spacing": "l'espacement est de {value:mm}; la norme couvre {limit:mm}.",
    "scope_pitch": "la pente est de {value:deg}; la norme couvre {limit:deg}.",
    # PD 6693-1
    "contact_lost": (
        "{first} et {second} sont trop écartés pour s'appuyer; les dents ont été recalculées sans pression de contact."
    ),
    "contact_unchecked": (
        "{first} et {second} sont trop écartés pour s'appuyer, et les données manquent pour recalculer les dents."
    ),
    "contact_doubt": (
        "les dents ne suffisent que si le jeu entre {first} et {second} est d'au plus {mean:mm} en moyenne et "
        "{limit:mm} au maximum."
    ),
    "teeth_without_contact": "{value:n} dents efficaces; il en faut environ {limit:n} sans pression de contact.",
    "finger_joint": "bois abouté sous le connecteur, sans essai déclaré.",
    "half_depth_bite": "le connecteur mord sur {value:mm}; il faut {limit:mm} (la moitié de la membrure).",
    "splice_length": "le connecteur de l'épissure a {value:mm} de long; il faut {limit:mm}.",
    "girder_plies": "la ferme maîtresse a {value:n} plis; le tableau 7 s'arrête à {limit:n}.",
    "handling_span": "la portée est de {value:mm}; cette épaisseur de bois admet {limit:mm}.",
    "handling_length": "{value:mm} entre les joints; le tableau 6 admet {limit:mm}.",
    # Remedies
    "press_again": "pressez de nouveau le joint sur {faces:word}, jusqu'à ce que le connecteur touche le bois.",
    "replate": (
        "sur {faces:word}, retirez le connecteur et pressez un {type} de {width:mm} × {length:mm}; les anciens "
        "trous comptent à 50 %."
    ),
    "plate": "sur {faces:word}, pressez un {type} de {width:mm} × {length:mm}.",
    "press_again_and_replate": (
        "pressez de nouveau le joint; sur {faces:word}, retirez le connecteur et pressez un {type} de {width:mm} × "
        "{length:mm}; les anciens trous comptent à 50 %."
    ),
    "press_again_and_plate": (
        "pressez de nouveau le joint; sur {faces:word}, pressez un {type} de {width:mm} × {length:mm}."
    ),
    "recut": (
        "retirez les connecteurs, recoupez {members} pour un ajustement serré et pressez un {type} de {width:mm} × "
        "{length:mm} sur les deux faces. Les autres joints d'une pièce neuve sont aussi à refaire."
    ),
    "refer": "aucune réparation courante ne convient; soumettez le joint à l'ingénieur.",
    # Checks not made, and what is missing for them
    "no_forces": "{name:word} : le dessin ne donne pas d'efforts pondérés.",
    "no_service_forces": "{name:word} : le dessin ne donne pas d'efforts de service.",
    "no_grip_values": (
        "{name:word} : le connecteur n'a pas de résistance des dents ou de motif de fentes pour ce bois."
    ),
    "no_slip_values": "{name:word} : le connecteur n'a pas de valeurs de glissement pour cette essence.",
    "no_steel_values": "{name:word} : il manque au connecteur les résistances de l'acier nécessaires.",
    "no_interface": "{name:word} : une pièce n'en touche aucune autre au dessin.",
    "no_lumber_strength": "{name:word} : le dessin ne donne pas la résistance du bois.",
    "no_moment": "{name:word} : le dessin ne donne pas de moment à l'épissure.",
    "no_c_m": "{name:word} : le dessin ne donne pas C_m pour une épissure comprimée; on a pris 1.",
    "no_tooth_length": "{name:word} : la longueur des dents est inconnue.",
    "no_factors": "{name:word} : il manque un coefficient de tenue ou la durée d'un cas de charge.",
    "no_bearing": "{name:word} : le dessin ne donne pas d'appui à ce talon.",
    "no_capacity": "{name:word} : le dessin ne donne pas la résistance de calcul du bois.",
    "no_spacing": "{name:word} : le dessin ne donne pas l'espacement.",
    "other_standard": "{name:word} : cela relève d'une norme que le logiciel ne contient pas.",
    "outside_table": "{name:word} : les dimensions du bois sortent du tableau de la norme.",
    "no_limit": "{name:word} : ni le dessin ni l'usine ne fixent de limite.",
    "assumed_as_drawn": "{name:word} : sans relevé, on s'en tient au dessin.",
    "assumed_sound": "{name:word} : aucune fente n'a été relevée; toutes les dents sont supposées saines.",
    "slots_not_seen": "{name:word} : la photo ne montrait pas les fentes; aucune dent n'a été tenue pour saine.",
    "edge_plate_unsized": "{name:word} : la résistance des connecteurs sur chant relève du concepteur.",
    "unmarked_along": "{name:word} : rien sur la photo ne repère une position le long des pièces.",
    "stud_unplated": "{name:word} : le dessin ne leur donne aucun connecteur; ils sont tenus pour non porteurs.",
    "not_on_drawing": "{name:word} : absent du fichier du dessin.",
    "not_in_a_design": "{name:word} : un fichier de dessin ne peut le montrer; cela relève du concepteur.",
    "see_analysis": "{name:word} : les pièces sont vérifiées par l'analyse, et non ici.",
    "no_reactions": "{name:word} : le dessin ne donne pas de réaction pondérée.",
    "no_bearing_detail": "{name:word} : le dessin ne nomme pas le détail et ses écarts.",
    "no_brace_places": "{name:word} : le dessin n'indique pas où les liens sont fixés.",
    "no_side_load": (
        "{name:word} : le dessin ne donne pas la charge sur le pli extérieur; seul le clouage minimal est connu."
    ),
    "dry_untreated_only": "{name:word} : les tableaux ne valent que pour du bois sec et non traité.",
    "gap_not_read": "{name:word} : sans relevé, on les suppose fermés.",
    "embedment_not_read": "{name:word} : sans relevé; il faut une deuxième vue ou une jauge d'épaisseur.",
    "not_read": "{name:word} : aucun relevé n'a été saisi.",
    "dimension_not_drawn": "{name:word} : le dessin ne l'indique pas.",
    "edge_plate": "{name:word} : les connecteurs sur chant ne sont pas inspectés.",
    "joint_not_critical": "{name:word} : non critiques, et non examinés selon la politique de l'usine.",
    "needs_slot_pattern": (
        "il manque le motif des fentes d'un type de connecteur : tirez-le d'une photo ou ajoutez-le à la bibliothèque."
    ),
    "needs_demand": "des pièces n'ont ni efforts ni dents requises.",
    "needs_grip_values": (
        "des pièces ont des efforts, mais pas de dents requises, et il manque les valeurs du connecteur ou les "
        "coefficients."
    ),
    "needs_required": "des pièces n'ont ni dents requises ni aire requise.",
}

ASIDES = {
    "flattened": "Fentes aux dents écrasées : {flattened:n}.",
    "hidden": "Fentes non visibles : {hidden:n}.",
    "in_defects": "Dents dans des défauts : {in_defects:n}.",
    "overcounted": (
        "On en a compté {overcounted:n}, plus qu'il ne peut y en avoir loin des bouts et des rives à la position "
        "relevée."
    ),
    "t_brace": "Un renfort en T de 38 × 89 peut en tenir lieu.",
    "other_plates": "Les autres connecteurs du joint vont à leur place au dessin.",
    "new_jsi": "Nouvel indice (JSI) : {new_jsi:index}.",
    "reason": "{reason}",
    "note": "({note})",
}
"""Added when the parameter of that name is there and is not zero."""

SETTLE = {
    "photo": "Photographiez-la ou relevez-la à la main",
    "count": "Comptez les dents saines sur cette pièce",
    "gap": "Mesurez-le à la jauge d'épaisseur",
    "gap_mean": "Mesurez le jeu moyen à la jauge d'épaisseur",
    "embedment": "Mesurez le jeu sous le connecteur à la jauge d'épaisseur",
    "position": "Mesurez à la main la position et l'angle du connecteur",
    "dimension": "Prenez la mesure au ruban",
    "moisture": "Mesurez l'humidité",
    "observation": "Vérifiez et confirmez",
    "engineer": "À soumettre à l'ingénieur",
    "required_teeth": "Demandez à l'ingénieur les dents requises de cette pièce, d'après le dessin",
    "count_or_photo": "Prenez une photo de plus près, ou comptez les dents saines sur cette pièce",
}

WORDS = {
    "front": "avant",
    "back": "arrière",
    "front_face": "la face avant",
    "back_face": "la face arrière",
    "both": "les deux faces",
    "top_chord": "membrure supérieure",
    "bottom_chord": "membrure inférieure",
    "web": "âme",
    "block": "bloc",
    "left": "à gauche",
    "right": "à droite",
    "up": "vers le haut",
    "down": "vers le bas",
    "length": "longueur",
    "height": "hauteur",
    "left_heel": "talon gauche",
    "right_heel": "talon droit",
    "left_overhang": "débord gauche",
    "right_overhang": "débord droit",
    "dimension": "dimensions au ruban",
    "grade": "classe du bois",
    "species": "essence",
    "size": "dimensions du bois",
    "splits": "fentes du bois",
    "moisture": "humidité",
    "plate_gauge": "calibre du connecteur",
    "plate_maker": "fabricant du connecteur",
    "plate_size": "taille du connecteur",
    "translation": "position du connecteur",
    "rotation": "rotation du connecteur",
    "flattening": "dents écrasées",
    "gap": "jeux",
    "embedment": "enfoncement",
    "defects": "défauts",
    "grip": "ancrage",
    "slip": "glissement",
    "steel": "acier",
    "moment": "flexion de l'épissure",
    "splitting": "traction en travers du fil",
    "net_section": "section nette",
    "thickness": "épaisseur des pièces",
    "edge_plate": "connecteurs sur chant",
    "joint": "joints",
    "timber_shear": "cisaillement du bois",
    "bearing_overlap": "chevauchement de l'appui",
    "handling": "limites de manutention",
    "scope": "domaine d'application",
    "edge_distance": "distances d'extrémité et de rive",
    "count": "dents",
    "position": "position du connecteur",
    "heel_depth": "hauteur à l'appui",
    "stud": "montants",
    "splice_place": "position d'une épissure",
    "top_chord_bearing": "appui sur la membrure supérieure",
    "block_brace": "connecteurs aux liens d'un bloc d'appui",
    "ply_load": "résistance du clouage des plis",
    "ply_nailing": "clouage des plis",
    "bracing": "contreventement des âmes",
    "reinforcement": "renfort du talon",
    "crushing": "écrasement sur un appui",
    "plate_compression": "connecteurs en compression",
    "exposure": "corrosion et bois traité",
    "member_strength": "résistance des pièces",
    "vibration": "vibration du plancher",
    "ponding": "accumulation d'eau",
    "finger_joint": "joints à entures",
    "building_code": "code du bâtiment",
    "spacing": "espacement",
    "supports": "appuis",
    "bearing_widths": "largeurs d'appui requises",
    "software": "version du logiciel",
    "loads": "charges spécifiées",
    "factored_reactions": "réactions pondérées",
    "service_reactions": "réactions non pondérées",
    "csi": "indice (CSI) maximal",
    "deflections": "flèches",
    "member_forces": "efforts dans les pièces",
    "design_equation": "équation de flexion-compression",
}
