"""The forms of a page as a browser would send them, and those that need not name the state that they saw."""

import json
from dataclasses import dataclass, field
from html.parser import HTMLParser

from design_core.model import Measurement, parse_design
from tests.station_ui.engineer.sealed import press, upload_sealed
from tests.station_ui.forms.gloves import shot_inspection
from tests.station_ui.harness import client_for
from tests.station_ui.samples import photo_file, sample_design

ONLY_ADD = {
    **dict.fromkeys(["/sign-in", "/sign-in/demo", "/sign-out", "/station"], "concerns only this browser"),
    "/setup": "is refused once there is a manager",
    "/preferences/secret": "needs the secret that it replaces",
    **dict.fromkeys(["/users", "/tokens"], "is refused for a name in use"),
    **dict.fromkeys(["/inspections", "/station/scan"], "begins an inspection, or opens the one under way"),
    **{
        f"/inspections/{{inspection_id}}/{step}": "adds to the inspection, whose earlier evidence still counts"
        for step in ("photos", "capture", "sample", "new-members", "new-plates", "as-ordered")
    },
    "/inspections/{inspection_id}/finish": "names the version that it saw, and shows a later fault before it logs",
    "/inspections/{inspection_id}/discard": "keeps all that was found, and is refused once the inspection is over",
    **dict.fromkeys(["/engineer/designs", "/engineer/designs/new"], "makes drafts"),
    "/engineer/designs/approvals": "names the state of each mark in its tick box",
    "/engineer/plates/photos": "makes an offer",
    "/engineer/plates/tables": "adds a maker's table",
    **dict.fromkeys(["/engineer/records/{record_id}/what-if", "/engineer/designs/{digest}/verandah"], "saves nothing"),
}
TYPED = {
    "/inspections/{inspection_id}/corrections": {"note": "Looked at"},
    "/engineer/records/{record_id}/answers": {"signed": "true"},
}
"""What a form needs to get as far as its state."""


def pages_with_rarer_forms(site):
    """As the tour gives them: a reading that a photo gainsays, a pattern on offer, and a hold on a sealed bound."""
    path, api = shot_inspection(site, "J3", mark="T08")
    feeler = {"joint": "J3", "face": "front", "gaps": [{"members": ["TC1", "TC2"], "width": 0.4}]}
    api.post(f"/api/v1{path}/corrections", json=feeler).raise_for_status()
    worse = {"photo": photo_file("J3", "front", "fink-faulty").read_bytes()}
    api.post(f"/api/v1{path}/photos", data={"joint": "J3", "face": "front"}, files=worse).raise_for_status()
    sealed = upload_sealed(client_for(site.app, "engineer"), "T09")
    bare = site.plant.revision(sealed).design.model_dump_json().replace("G20", "New")
    learned = Measurement(joint="J7", face="front", plates=[{"pattern": sample_design().plate_types["G20"].slots}])
    site.plant.folder.offer_patterns(parse_design(json.loads(bare) | {"plate_types": {"New": {}}}), [learned])
    return {
        "which stands": ("inspector", f"{path}?joint=J3&face=front"),
        "sealed design": ("engineer", f"/engineer/designs/{sealed}"),
        "hold on a bound": ("engineer", f"/engineer/records/{press(site.plant, sealed, 'BOUND', 6).id}?joint=J7"),
    }


@dataclass
class Form:
    action: str
    fields: dict = field(default_factory=dict)


class _Forms(HTMLParser):
    """Presses the first button, ticks the first of each choice, and types 1 where something is required."""

    def __init__(self):
        super().__init__()
        self.found, self.form, self.select, self.pressed = [], None, None, False

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form" and given.get("method") == "post":
            self.form, self.pressed = Form(given["action"].partition("#")[0].partition("?")[0]), False
            self.found.append(self.form)
        if self.form is None:
            return
        name, value, fields = given.get("name"), given.get("value") or "", self.form.fields
        if tag == "select":
            self.select = name
        elif tag == "option" and self.select and (self.select not in fields or "selected" in given):
            fields[self.select] = [value]
        elif tag == "button" and name and not self.pressed:
            fields[name], self.pressed = [value], True
        elif given.get("type") in ("checkbox", "radio"):
            if "checked" in given or ("required" in given and name not in fields):
                fields.setdefault(name, []).append(value)
        elif tag in ("input", "textarea") and name and given.get("type") != "file":
            fields.setdefault(name, []).append(value or "1" * ("required" in given))

    def handle_endtag(self, tag):
        self.select = None if tag == "select" else self.select
        self.form = None if tag == "form" else self.form


def forms_on(page):
    parser = _Forms()
    parser.feed(page)
    return parser.found
