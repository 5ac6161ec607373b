"""A relay on loopback between the browser and the station, which can be cut as Wi-Fi is."""

import re
import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Wifi:
    def __init__(self, station_url):
        self._station = ("127.0.0.1", urlsplit(station_url).port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._open = []
        self.port = self._listener.getsockname()[1]
        self.is_up = True
        self.requests = []
        self.drops_answer_to = None
        """The station gets the next request with this in its path, and the line is cut before its answer."""
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self.is_up = False
        while self._open:
            _end(self._open.pop())

    def mend(self):
        self.is_up = True

    def close(self):
        self.cut()
        _end(self._listener)

    def _accept(self):
        with suppress(OSError):
            while browser := self._listener.accept()[0]:
                if not self.is_up:
                    _end(browser)
                    continue
                station, asked = socket.create_connection(self._station), []
                self._open += [browser, station]
                for carry in (self._carry_requests, self._carry_answers):
                    threading.Thread(target=carry, args=(browser, station, asked), daemon=True).start()

    def _carry_requests(self, browser, station, asked):
        with suppress(OSError):
            while data := browser.recv(2**16):
                if line := re.match(rb"((?:GET|HEAD|POST) \S+) HTTP", data):
                    asked.append(line[1].decode())
                    self.requests.append(asked[-1])
                station.sendall(data)
        _end(station)

    def _carry_answers(self, browser, station, asked):
        with suppress(OSError):
            while data := station.recv(2**16):
                if self.drops_answer_to and self.drops_answer_to in asked[-1]:
                    self.drops_answer_to = None
                    self.cut()
                browser.sendall(data)
        _end(browser)


def _end(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
