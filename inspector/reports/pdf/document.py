"""The look of every PDF. All text passes through `text`, which lets nothing in it be read as markup."""

import io
import threading
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Paragraph, SimpleDocTemplate, Table

from inspector.reports.reader import Reader

Flowable = Any
REGULAR, BOLD = "DejaVuSansCondensed", "DejaVuSansCondensed-Bold"
INK, MUTED, LINE, ACCENT = map(HexColor, ("#16222e", "#4f5d6b", "#d3d9df", "#12558f"))
STRONG = {"pass": HexColor("#116b3a"), "fail": HexColor("#b3201b"), "hold": HexColor("#8a5200"), "note": MUTED}
SOFT = {
    "pass": HexColor("#e2f3e8"),
    "fail": HexColor("#fce9e7"),
    "hold": HexColor("#fdf1d7"),
    "note": HexColor("#eef1f4"),
}
WIDTH = 510.0
"""Of the text, in points, on Letter and A4 alike."""

_BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=8.5, leading=11.5, textColor=INK)
_STYLES = {
    "body": _BODY,
    "paragraph": ParagraphStyle("paragraph", _BODY, spaceAfter=4),
    "bold": ParagraphStyle("bold", _BODY, fontName=BOLD),
    "small": ParagraphStyle("small", _BODY, fontSize=7.5, leading=10, textColor=MUTED),
    "title": ParagraphStyle("title", _BODY, fontName=BOLD, fontSize=18, leading=22, spaceAfter=3),
    "heading": ParagraphStyle("heading", _BODY, fontName=BOLD, fontSize=11.5, leading=15, spaceBefore=13, spaceAfter=4),
}
# A font keeps the subset of the document being written, so two documents cannot be built at once.
_ONE_AT_A_TIME = threading.Lock()


@cache
def _letters() -> frozenset[int]:
    fonts = [TTFont(name, str(Path(__file__).parent / "fonts" / f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


def printable(words: str) -> str:
    """A letter that the font lacks is spelt as its code point, so that two serials never print alike."""
    known = _letters()
    words = unicodedata.normalize("NFC", words).replace("\r", "").replace("\t", " ")
    return "".join(c if ord(c) in known or c == "\n" else f"[U+{ord(c):04X}]" for c in words)


def text(words: object, style: str = "body", **changes: Any) -> Flowable:
    look = ParagraphStyle("changed", _STYLES[style], **changes) if changes else _STYLES[style]
    return Paragraph(escape(printable(str(words))).replace("\n", "<br/>"), look)


def heading(words: str) -> Flowable:
    return [CondPageBreak(70), text(words, "heading")]


def state(kind: str, words: str) -> Flowable:
    return text(words, "bold", textColor=STRONG[kind])


def banner(kind: str, words: str, *, width: float = WIDTH, size: float = 8.5) -> Flowable:
    centred = {"alignment": TA_CENTER} if width < WIDTH else {}
    label = text(words, "bold", textColor=STRONG[kind], fontSize=size, leading=1.3 * size, **centred)
    look = [("BACKGROUND", (0, 0), (-1, -1), SOFT[kind]), ("BOX", (0, 0), (-1, -1), 0.8, STRONG[kind])]
    padding = [(side, (0, 0), (-1, -1), 0.55 * size) for side in ("TOPPADDING", "BOTTOMPADDING")]
    return Table([[label]], [width], style=look + padding, spaceBefore=4, spaceAfter=4, splitInRow=1)


def table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], shares: Sequence[float], *, numbers: Sequence[int] = ()
) -> Flowable:
    """`shares` are the columns' relative widths, and `numbers` the columns set to the right."""

    def cell(value: object, column: int, style: str) -> Flowable:
        if hasattr(value, "wrap") or isinstance(value, list):
            return value
        return text(value, style, **({"alignment": TA_RIGHT} if column in numbers else {}))

    cells = [[cell(value, column, "small") for column, value in enumerate(headers)]] if headers else []
    cells += [[cell(value, column, "body") for column, value in enumerate(row)] for row in rows]
    look = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, LINE),
        *((side, (0, 0), (-1, -1), 3) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *((side, (0, 0), (-1, -1), 2) for side in ("TOPPADDING", "BOTTOMPADDING")),
    ]
    widths = [WIDTH * share / sum(shares) for share in shares]
    return Table(cells, widths, style=look, repeatRows=1 if headers else 0, spaceAfter=5, splitInRow=1)


def facts(pairs: Sequence[tuple[str, object]]) -> Flowable:
    return table([], [[text(name, textColor=MUTED), value] for name, value in pairs], [1, 3.6])


def beside(cells: Sequence[Flowable], shares: Sequence[float] = (1, 1)) -> Flowable:
    look = [("VALIGN", (0, 0), (-1, -1), "TOP"), *((s, (0, 0), (-1, -1), 0) for s in ("LEFTPADDING", "RIGHTPADDING"))]
    return Table([list(cells)], [WIDTH * share / sum(shares) for share in shares], style=look)


def build(story: Sequence[Flowable], reader: Reader, *, title: str, footer: str, time_zone: str) -> bytes:
    """On Letter paper in the Americas, and on A4 elsewhere. A list in `story` stands for its items."""
    paper = LETTER if time_zone.startswith(("America/", "Canada/", "US/", "UTC")) else A4
    margin = (paper[0] - WIDTH) / 2

    class Numbered(Canvas):  # type: ignore[misc]
        """Holds the pages back until their number is known: a missing last page must show."""

        def __init__(self, *args: Any, **kwargs: Any) -> None:
            super().__init__(*args, **kwargs | {"initialFontName": REGULAR})
            self.finished: list[dict[str, Any]] = []

        def showPage(self) -> None:
            self.finished.append(dict(self.__dict__))
            self._startPage()

        def save(self) -> None:
            pages = self.finished
            for number, page in enumerate(pages, 1):
                self.__dict__.update(page)
                self.setFont(REGULAR, 6.5)
                self.setFillColor(MUTED)
                self.drawString(margin, 32, printable(f"Truss Inspector · {title}")[:110])
                self.drawRightString(margin + WIDTH, 32, reader.t("Page {n} of {total}", n=number, total=len(pages)))
                self.drawString(margin, 23, printable(footer))
                super().showPage()
            super().save()

    file = io.BytesIO()
    document = SimpleDocTemplate(
        file,
        pagesize=paper,
        title=title,
        author="Truss Inspector",
        lang=reader.language,
        leftMargin=margin - 6,
        rightMargin=margin - 6,
        topMargin=36,
        bottomMargin=44,
    )
    with _ONE_AT_A_TIME:
        document.build(
            [x for item in story for x in (item if isinstance(item, list) else [item])], canvasmaker=Numbered
        )
    return file.getvalue()
