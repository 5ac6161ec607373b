import pytest

from design_core.model import parse_model
from design_core.verandah import Verandah, check_verandah
from inspector.engineering.approvals import approve_design
from tests.station_ui.test_inspecting import words
from tests.validation.test_verandah import BEAM, FACTORS, GUSTS, POST, flat_truss

TYPED = {
    f"{part}.{name}": str(value)
    for part, figures in {"beam": BEAM, "factors": FACTORS, "gusts": GUSTS, "post": POST}.items()
    for name, value in figures.items()
    if name not in ("load_factors", "seasoned")
}


@pytest.fixture
def truss():
    return flat_truss("TPIC 2019", snow_kpa=1)[0]


def page_of(plant, truss):
    return f"/engineer/designs/{plant.store_design(truss).hash}"


def test_the_panel_shows_what_the_check_gives(site, open_page, truss):
    page = open_page("engineer")
    page.goto(f"/engineer/designs/{approve_design(site.plant, truss, by='Engineer 1', reason='Illustrative').hash}")
    page.click("#verandah summary")
    for name, value in (TYPED | {"beam.span": "3900", "wall.spacing": "600"}).items():
        page.fill(f'#verandah [name="{name}"]', value)
    page.check('#verandah [name="beam.seasoned"]')
    page.click("text=Check the support")
    page.wait_for_selector("#verandah-result li")
    asked = parse_model(Verandah, {"beam": BEAM | {"span": 3900}, "gusts": GUSTS})
    over = next(step for step in check_verandah(asked, [truss]).steps if not step.met)
    first = page.inner_text("#verandah-result li")
    assert "not met" in first.lower() and f"{over.value / 1e6:.2f} kN·m" in first
    assert "Common stud" in page.inner_text("#verandah-result")


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"bearing": ""}, "Fill in the beam, or the wall's studs."),
        (TYPED | {"beam.span": "2.4"}, "Beam, Span (mm): 2.4 is not from 300"),
        (TYPED | {"gusts.ultimate": ""}, "Ultimate (kPa) is blank."),
        (TYPED | {"bearing": "9"}, "Bearing: choose one"),
    ],
)
def test_a_refusal_names_the_field(engineer, plant, truss, typed, said):
    assert said in words(engineer.post(f"{page_of(plant, truss)}/verandah", data=typed))
