"""An inspector who reads Spanish and inches, from the sign-in page to a rejected truss's tag and its repair order."""

import re

from inspector.engineering.dispositions import NewDisposition, sign_disposition
from tests.station_ui.samples import approve, blurred_photo, photo_file

ENGLISH = re.compile(r"\b(the|of|is|and|with|not|plate|teeth|joint|front|back|truss|photo|against|needs|Go)\b")
PHONE = {"width": 390, "height": 844, "has_touch": True}


def read(page):
    """The page's text, which must hold no English and fit a phone."""
    text = page.locator("body").inner_text().replace("\N{NO-BREAK SPACE}", " ")
    assert ENGLISH.findall(text) == [], text
    assert page.locator("html").get_attribute("lang") == "es"
    assert page.locator("header.top").bounding_box()["height"] < 70
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    return text


def follow(page, target):
    with page.expect_navigation():
        target.first.click()


def shoot(page, photo):
    with page.expect_file_chooser() as camera:
        page.locator("[data-main] label").click()
    with page.expect_navigation():
        camera.value.set_files(photo)


def test_a_retake_a_reject_its_tag_and_the_repair_order(site, open_page):
    approve(site.plant, "J1")
    visitor = open_page(None, locale="es-MX", **PHONE)
    visitor.goto("/sign-in")
    assert "Pruebe la demostración como" in read(visitor)

    page = open_page("inspector", **PHONE)
    page.goto("/preferences")
    page.get_by_text("Español").click()
    page.get_by_text("Inches and pounds").click()
    follow(page, page.get_by_role("button", name="Save", exact=True))
    page.goto("/")
    assert "Inspeccionar una armadura" in read(page)
    follow(page, page.locator("button.mark"))
    shoot(page, {"name": "image.jpg", "mimeType": "image/jpeg", "buffer": blurred_photo()})
    assert "La foto salió borrosa" in read(page)
    shoot(page, photo_file("J1", "front", "fink-faulty"))
    assert "dientes efectivos, necesita 49.3 (85% de 58)" in read(page)
    shoot(page, photo_file("J1", "back", "fink-faulty"))
    follow(page, page.get_by_role("button", name="Terminar y registrar"))
    assert page.locator(".verdict .word").inner_text() == "RECHAZADA"
    assert re.search(r'quite la placa y prense una \S+ de [\d /]+" × [\d /]+"', read(page))

    page.add_init_script("print = () => {}")
    follow(page, page.get_by_role("link", name="Imprimir la etiqueta"))
    assert "No embarcar." in read(page)

    (record,) = site.plant.inspections()
    drawn = site.plant.revision(record.design_hash).design.joint("J1").plates[0]
    larger = drawn.model_copy(update={"length": drawn.length + 50.8})
    order = NewDisposition(joint="J1", decision="repair", reason="7", plates={"front": [larger], "back": [larger]})
    sign_disposition(site.plant, record.id, order, "Engineer 1")
    page.goto(f"/records/{record.id}")
    assert "J1 reverso: quite la placa que haya y prense una" in read(page)
