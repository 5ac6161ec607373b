"""No id lacks its translation, and each translation keeps what its id holds."""

import re
from collections import Counter

import pytest
from babel.messages import Catalog

from design_core.messages.catalogues import LOCALES
from design_core.messages.templates import PLACEHOLDER
from tests import catalogues
from tests.catalogues import forms, ids_in_module, ids_in_page, lacking

EACH = pytest.mark.parametrize(("package", "language"), [(p, each) for p in catalogues.SOURCES for each in LOCALES])


def differs(english, translated):
    """In its placeholders and their formats, in a stray brace, or in a figure that it spells out."""

    def held(text):
        rest = PLACEHOLDER.sub(" ", text)
        return set(PLACEHOLDER.findall(text)), Counter(re.findall(r"\d+|[{}]", rest))

    return held(english) != held(translated)


@EACH
def test_the_catalogue_is_complete_and_sound(package, language):
    """`python -m tests.catalogues` adds the ids that are missing and drops those that are gone."""
    wanted, catalogue = catalogues.template(package), catalogues.read(package, language)
    assert len(catalogue) > 500
    assert lacking(wanted, catalogue, language) == []
    assert [message.id for message in catalogue if message.id and wanted.get(message.id) is None] == []
    pairs = [(forms(each.id)[-1], text) for each in catalogue if each.id for text in forms(each.string)]
    assert [pair for pair in pairs if differs(*pair)] == []


@pytest.mark.parametrize(
    "translated", ["{count} dents", "{teeth:n} dents", "{count:n} dents {", "{count:n} dents, 85 %"]
)
def test_a_changed_placeholder_or_figure_is_noticed(translated):
    assert differs("{count:n} teeth", translated)
    assert not differs("{count:n} teeth", "{count:n} dents")


def test_a_missing_empty_or_fuzzy_translation_is_noticed():
    wanted, catalogue = Catalog(), Catalog("es_US")
    for text in ("missing", "empty", "fuzzy", "done"):
        wanted.add(text, locations=[("station_ui/station/start.py", None)])
    wanted.add("office", locations=[("station_ui/manager/charts.py", None)])
    catalogue.add("empty", "")
    catalogue.add("fuzzy", "dudoso", flags=["fuzzy"])
    catalogue.add("done", "hecho")
    assert lacking(wanted, catalogue, "es") == ["missing", "empty", "fuzzy"]
    assert lacking(wanted, catalogue, "fr") == ["missing", "empty", "fuzzy", "office"]


def test_each_way_of_writing_an_id_is_found():
    module = 'visit.t("a" if x else "b", why=msg("c")); counted("d", "ds", 2); N_("e"); print("f")'
    assert {text for _, text in ids_in_module(module)} == {"a", "b", "c", ("d", "ds"), "e"}
    page = '{{ _("a" if x else "b") }} {{ _.counted("d", "ds", 2) }} {{ other("f") }}'
    assert {text for _, text in ids_in_page(page)} == {"a", "b", ("d", "ds")}
