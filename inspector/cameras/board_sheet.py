"""The calibration board as a sheet to print."""

import io

from reportlab.lib import pagesizes
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from design_core.model.base import InputError
from vision.calibration.boards import Board

PAPERS = {"letter": pagesizes.LETTER, "a4": pagesizes.A4, "tabloid": pagesizes.TABLOID, "a3": pagesizes.A3}
_MARGIN = 20 * mm


def board_pdf(board: Board, paper: str = "letter") -> bytes:
    if paper.lower() not in PAPERS:
        raise InputError(f"the paper is one of {', '.join(PAPERS)}, not {paper!r}")
    turned = pagesizes.landscape if board.columns >= board.rows else pagesizes.portrait
    width, height = turned(PAPERS[paper.lower()])
    square = min((width - 2 * _MARGIN) / board.columns, (height - 2 * _MARGIN) / board.rows)
    left, top = (width - board.columns * square) / 2, (height + board.rows * square) / 2
    out = io.BytesIO()
    sheet = Canvas(out, pagesize=(width, height), invariant=True)
    sheet.setTitle("Truss Inspector calibration board")
    pattern = sheet.beginPath()  # one path, so that no hairlines show between a marker's cells
    for x, y, side in board.black_cells():
        pattern.rect(left + x * square, top - (y + side) * square, side * square, side * square)
    sheet.drawPath(pattern, stroke=0, fill=1)
    markers = f"ChArUco board, {board.dictionary}, markers {board.marker_ratio:g}"
    name = f"{markers if board.kind == 'charuco' else 'Chess board'}, {board.columns} x {board.rows} squares"
    sheet.setFont("Helvetica", 8)
    sheet.drawCentredString(width / 2, 8 * mm, f"{name}. Print at any scale, unstretched, and glue it flat.")
    sheet.save()
    return out.getvalue()
