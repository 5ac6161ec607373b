"""The catalogue's own soundness, and what a restated message keeps."""

import random
import re
from collections import Counter

import pytest

from station_ui.messages import restate
from station_ui.messages.quantities import NUMBER, UNITS
from station_ui.messages.recognising import MOST_TRIES, NUMERIC, OPAQUE, _Search, _TooTangledError
from station_ui.messages.templates import catalogue, kind_of

EVERY_TEMPLATE = [(group, template) for group, templates in catalogue().items() for template in templates]
ODD_NAMES = ["W1.5", "{n}", "{0.__class__}", "<b>&amp;", "Âme №", "3.50 mm", "%s\\1", "=1+1", "front door", "屋根"]
GRIP = (
    "10556 N at 0.0° to the grain / 9407 N; front 36 teeth × 2.000 MPa (0.0° to the slots) + back 32.5 teeth × "
    "1.893 MPa (12.5° to the slots), × 80.6 mm² a tooth × φ 0.9 × K_D 1 × gross 0.8"
)


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


def figures(text):
    return [float(figure.replace(",", ".")) for figure in re.findall(r"(?<![\w.])\d+(?:[.,]\d+)?", text)]


def written_from(template, chance, numbers, names, depth=0):
    """A message from this template, with seeded numbers and awkward names, which are listed as they are used."""
    values, parts = {}, [template.english.literals[0]]
    for name, after in zip(template.english.names, template.english.literals[1:], strict=True):
        kind = kind_of(name)
        if name in values:
            pass
        elif kind in NUMERIC:
            values[name] = f"{chance.uniform(100, 999):.{chance.randint(0, 3)}f}"
            numbers.append(values[name])
        elif kind in OPAQUE:
            names.append(f"{chance.choice(ODD_NAMES)}#{len(names)}")
            values[name] = f"'{names[-1]}'" if kind == "quoted" else names[-1]
        else:
            options = catalogue()[kind]
            inner = chance.choice(options) if depth < 4 else min(options, key=nestings)
            values[name] = written_from(inner, chance, numbers, names, depth + 1)
        parts += [values[name], after]
    return "".join(parts)


def nestings(template):
    return sum(kind_of(name) in catalogue() for name in template.english.names)


def test_french_has_the_same_placeholders_and_each_has_a_kind():
    for _, template in EVERY_TEMPLATE:
        assert set(template.english.names) == set(template.french.names), template
        assert {kind_of(name) for name in template.english.names} <= {*NUMERIC, *OPAQUE, *catalogue()}, template
        assert all(template.english.literals[1:-1]), template
        assert not re.search("[{}]", "".join(template.english.literals + template.french.literals)), template


def test_french_has_the_figures_that_the_english_spells_out():
    for group, template in EVERY_TEMPLATE:
        english, french = (
            Counter(re.findall(r"\d+", " ".join(wording.literals))) for wording in (template.english, template.french)
        )
        assert english == french or group == "sentence", template


@pytest.mark.parametrize("seed", range(3))
def test_numbers_and_peoples_text_survive(seed):
    chance = random.Random(seed)
    for group, template in EVERY_TEMPLATE:
        numbers, names = [], []
        english = written_from(template, chance, numbers, names)
        assert restate(english, "en", "mm", group) == english
        french, in_inches = restate(english, "fr", "mm", group), restate(english, "fr", "in", group)
        assert [name for name in names if name not in french or name not in in_inches] == [], english
        assert [n for n in numbers if n.replace(".", ",") not in french and n not in french] == [], english


def test_no_metric_unit_is_left_beside_a_converted_figure():
    chance = random.Random(0)
    metric = "|".join(re.escape(unit.metric) for unit in UNITS.values())
    for group, template in EVERY_TEMPLATE:
        if any(kind_of(name) in UNITS for name in template.english.names):
            names = []
            english = written_from(template, chance, [], names)
            for language in ("en", "fr"):
                said = restate(english, language, "in", group).replace("3.50 mm", "")
                assert not re.search(rf"\s({metric})(?!\w)", said), said


def test_a_working_in_french():
    assert plain(restate(GRIP, "fr")) == (
        "10556 N à 0,0° du fil / 9407 N; avant 36 dents × 2,000 MPa (à 0,0° des fentes) + arrière 32,5 dents × "
        "1,893 MPa (à 12,5° des fentes), × 80,6 mm² par dent × φ 0,9 × K_D 1 × aire brute 0,8"
    )


def test_the_arithmetic_works_out_in_pounds_and_inches():
    resistance = (36 * 2 + 32.5 * 1.893) * 80.6 * 0.9 * 0.8
    said = restate(GRIP.replace("9407", f"{resistance:.0f}"), "en", "in")
    force, _, pounds, front, front_psi, _, back, back_psi, _, area, phi, k_d, gross = figures(said)
    assert force == pytest.approx(10556 / 4.44822, abs=0.05)
    assert pounds == pytest.approx((front * front_psi + back * back_psi) * area * phi * k_d * gross, rel=1e-3)

    force, psi, thickness, depth = figures(restate("30000 N / (11.50 MPa × 38 mm × h' 76.2 mm)", "fr", "in"))
    assert force / (psi * thickness * depth) == pytest.approx(30000 / (11.5 * 38 * 76.2), rel=1e-3)


@pytest.mark.parametrize(
    ("english", "in_inches"),
    [
        ("0.8 × 89 + 80 mm", '0.8 × 3.504" + 3.15"'),
        ("1.6 mm against 1.5875 mm", '0.062992" against 0.0625"'),
        ("1.6 (1.4 to 1.8) mm against 1.6 mm", '0.063" (0.055" to 0.071") against 0.063"'),
        ("widest 3.1 mm against 3", 'widest 0.122" against 0.118"'),
        ("3000 N against the design's 2999 N", "674.4 lb against the design's 674.2 lb"),
        ("inf N against the design's 0 N", "inf lb against the design's 0 lb"),
        (
            "0.65 × 89 mm; plate moved -6.3, +0.0 mm and turned +5.0°",
            '0.65 × 3.504"; plate moved -0.248", +0" and turned +5.0°',
        ),
    ],
)
def test_lengths_and_forces_in_inches_and_pounds(english, in_inches):
    assert plain(restate(english, "en", "in")) == in_inches


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("plate values.csv: the file is empty", "plate values.csv : le fichier est vide"),
        ("Porch front: the loading has no dead load", "Porch front : le chargement n'a pas de charge permanente"),
        ("a.csv: cell B2: 'is empty' is no number", "a.csv : cellule B2 : 'is empty' n'est pas un nombre"),
        ("a.uds: member W1.5: depth: is missing", "a.uds : membrure W1.5 : depth : valeur obligatoire"),
        ("the table has more than 20,000 rows", "le tableau compte plus de 20 000 lignes"),
        ("cannot write /a: the disk is full", "impossible d'écrire dans /a : le disque est plein"),
        ("cannot write /a: Stale file handle", "impossible d'écrire dans /a : Stale file handle"),
    ],
)
def test_names_and_quoted_text_are_copied(english, french):
    assert plain(restate(english, "fr")) == french


@pytest.mark.parametrize(
    "text",
    ["", "The kiln is cold.", "a.csv: the kiln is cold", "1.6 mm against a wall", "1.2D+1.5S", GRIP + " and more"],
)
def test_a_text_that_is_only_partly_known_is_not_restated(text):
    assert restate(text, "fr", "in") is None


@pytest.mark.parametrize(
    "piece", ["a: ", "cell A: 'x' ", " and ", "1 D + ", "x at y, ", ", not ", "9", "; is the disk full?"]
)
def test_text_that_repeats_a_templates_words_costs_a_bounded_number_of_tries(piece):
    for opening in ("", "Still without forces: ", "This looks like ", "cannot write a: b"):
        text, search = opening + piece * (3900 // len(piece)), _Search()
        try:
            search.read(text, "prose", 0)
        except _TooTangledError:
            assert restate(text, "fr") is None
        assert search.tries <= MOST_TRIES + 1
    assert restate("a" * 100_000 + ": the file is empty", "fr") is None


def test_a_number_is_read_whole():
    assert [NUMBER.match(text)[0] for text in ("1,250.5 x", "12, 345", "1.2e+04;", "3.")] == [
        "1,250.5",
        "12",
        "1.2e+04",
        "3",
    ]
