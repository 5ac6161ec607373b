"""What a station keeps doing in the background."""

import threading


class Worker:
    """Does `_run` on a thread of its own, which is to return once `_closing` is set."""

    def __init__(self, name: str, closing_s: float) -> None:
        self._closing, self._closing_s = threading.Event(), closing_s
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self._starting = threading.Lock()

    def start(self) -> None:
        with self._starting:
            if self._thread.ident is None:
                self._thread.start()

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join(self._closing_s)

    def _run(self) -> None:
        raise NotImplementedError
