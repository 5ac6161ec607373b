"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="The design, as JSON.", readable=False)]
Serial = Annotated[str, typer.Argument(metavar="SERIAL", help="The truss's serial.")]
Camera = Annotated[str | None, typer.Option(help="Correct for the lens of this calibrated camera.")]
Working = Annotated[bool, typer.Option("--working", help="Show every step of the calculation.")]
RecordId = Annotated[int | None, typer.Option("--record", help="An earlier record of that truss, by its number.")]
