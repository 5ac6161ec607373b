"""Each language's gettext catalogues and number symbols. English needs neither, and never waits for Babel to load."""

from functools import cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO

LOCALES = {"fr": "fr_CA", "es": "es_US"}


@cache
def translations(language: str, packages: tuple[str, ...]) -> NullTranslations:
    """Compiled here from the translator's own files, so that nothing built can be missing or stale."""
    found = NullTranslations()
    if language in LOCALES:
        from importlib.resources import files

        from babel.messages.mofile import write_mo
        from babel.messages.pofile import read_po

        for package in packages:
            compiled = BytesIO()
            with files(package).joinpath(f"locale/{LOCALES[language]}/LC_MESSAGES/messages.po").open("rb") as source:
                write_mo(compiled, read_po(source))
            found.add_fallback(GNUTranslations(BytesIO(compiled.getvalue())))
    return found


@cache
def number_symbols(language: str) -> dict[int, str]:
    """For `str.translate`: the marks that take the place of the point, the thousands comma and the percent sign."""
    if language not in LOCALES:
        return {}
    from babel.numbers import format_percent, get_decimal_symbol, get_group_symbol

    locale = LOCALES[language]
    marks = get_decimal_symbol(locale), get_group_symbol(locale), format_percent(0, locale=locale).removeprefix("0")
    return dict(zip(map(ord, ".,%"), marks, strict=True))
