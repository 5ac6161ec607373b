import pytest

from inspector.reports.pdf.document import printable
from tests import catalogues


@pytest.mark.parametrize("language", ["fr", "es"])
def test_the_fonts_have_every_letter_of_the_catalogues(language):
    texts = (each.string for package in catalogues.SOURCES for each in catalogues.read(package, language) if each.id)
    assert "[U+" not in printable("".join({letter for text in texts for letter in "".join(text)}))
