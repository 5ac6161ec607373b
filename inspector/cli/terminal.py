"""What every command prints with. Rich is imported only when something is drawn, since `--json` runs are timed."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, NoReturn, TypeVar

import typer
from pydantic import BaseModel

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

T = TypeVar("T")
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone on standard output.")]
EXIT_STATUS = {"pass": 0, "fail": 1, "hold": 3}
_WIDTH_WHEN_PIPED = 160


def printable(text: str) -> str:
    """One line, with nothing in it that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " if letter.isspace() else "?" for letter in text)


@cache
def _console(stderr: bool) -> "Console":
    from rich.console import Console

    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, _WIDTH_WHEN_PIPED)
    return console


class _Screen:
    def __init__(self, stderr: bool) -> None:
        self._stderr = stderr

    def print(self, *things: Any, **options: Any) -> None:
        """As Rich's, with markup off. Plain text is left for the terminal to wrap, so a path can be copied whole."""
        if all(isinstance(thing, str) for thing in things):
            options.setdefault("soft_wrap", True)
            things = tuple("\n".join(map(printable, thing.split("\n"))) for thing in things)
        _console(self._stderr).print(*things, **options)


out, err = _Screen(stderr=False), _Screen(stderr=True)


def print_json(value: Any) -> None:
    """One line of ASCII, which reads the same in any code page."""
    data = value.model_dump(mode="json") if isinstance(value, BaseModel) else value
    print(json.dumps(data, allow_nan=False), flush=True)


def answer(as_json: bool, value: Any, *lines: str) -> None:
    """The value for a program, or the lines for a person."""
    if as_json:
        print_json(value)
    else:
        out.print("\n".join(lines))


def warn(*texts: str) -> None:
    for text in texts:
        print(f"warning: {printable(text)}", file=sys.stderr)


def table(*headers: str, numbers: Iterable[str] = ()) -> "Table":
    """The columns named in `numbers` are set to the right."""
    from rich import box
    from rich.table import Table

    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        drawn.add_column(header, justify="right" if header in numbers else "left", overflow="fold")
    return drawn


def figure(value: float | None, style: str, absent: str = "-") -> str:
    return absent if value is None else format(value, style)


def local_time(time: datetime) -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M %z}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of (done, total). The bar is on standard error, and only at a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=_console(True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def progress(items: Iterable[T], total: int, label: str) -> Iterator[T]:
    with progress_bar(label) as show:
        show(0, total)
        for done, item in enumerate(items, 1):
            yield item
            show(done, total)


def exit_with(verdict: str) -> NoReturn:
    raise typer.Exit(EXIT_STATUS[verdict])
