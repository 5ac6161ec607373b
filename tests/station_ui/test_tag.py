from inspector import accounts
from inspector.engineering.dispositions import NewDisposition, sign_disposition
from tests.office_log import log_truss, pdf_text

ORDER = "Retirer les deux connecteurs, recouper TC1 et presser un G20 de 127 x 203 mm sur chaque face"


def test_a_french_tag_with_two_orders_fits_one_label(site, open_page):
    plant, record = site.plant, log_truss(site.plant, "A-2", "fail")
    for joint in ("J1", "J3"):
        sign_disposition(
            plant, record.id, NewDisposition(joint=joint, decision="repair", reason="Jeu", repair=ORDER), "E"
        )
    manager = accounts.demo_account(plant.database, "manager")
    accounts.change_account(plant.database, manager.id, accounts.AccountChange(language="fr"))
    page = open_page("manager")
    page.goto(f"/records/{record.id}/tag")
    printed = page.pdf(prefer_css_page_size=True)
    assert "J3 Retirer" in pdf_text(printed) and pdf_text(printed, "-l", "1") == pdf_text(printed)
