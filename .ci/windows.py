"""Runs the wheel on Windows Python under Wine: the core tests, then inspect, backup, restore, verify and serve.

    python .ci/windows.py FOLDER [commands | tests [PYTEST ARGUMENTS]]

FOLDER takes about 2 GB, and serves again until a dependency changes. It needs micromamba, and Debian's wine,
wine64 and gcc-mingw-w64-x86-64-win32.
"""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
CORE_TESTS = [
    "tests/design_core",
    "tests/validation",
    "tests/promises/test_stored_data.py",
    *(f"tests/inspector/{folder}" for folder in ("designs", "files", "home", "records", "upkeep", "webhook")),
    "tests/inspector/cameras/test_watched_folder.py",
    "tests/inspector/cli/test_commands.py",
    "tests/inspector/reports/test_exports.py",
    "tests/inspector/storage/test_schema.py",
    "tests/station_ui/test_intake.py",
    "tests/vision/passes/test_video.py",
    "tests/vision/test_photos.py",
]
# pip reads dependency markers as Linux, so what only Windows needs is named here.
BESIDE_THE_WHEEL = ["colorama", "httpx2", "hypothesis", "pillow-heif", "PyNiteFEA", "pytest"]
# Rust wheels load bcryptprimitives.dll, which Wine 8 lacks.
PROCESS_PRNG = """
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T size) { return SystemFunction036(buffer, size); }
"""


class Windows:
    def __init__(self, folder):
        self.folder = folder
        self.python = folder / "python/python.exe"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("TRUSS_", "PYTHON"))}
        self.environment = inherited | {
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(folder / "prefix"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree=;mshtml=",  # Wine's own C runtime lacks what numpy calls
        }

    def install(self):
        prefix = self.python.parent
        if not self.python.exists():
            create = ["micromamba", "create", "-yq", "--platform", "win-64", "-c", "conda-forge"]
            subprocess.run([*create, "-p", prefix, "python=3.12"], check=True)
        (prefix / "DLLs/_wmi.pyd").unlink(missing_ok=True)  # it does not work under Wine 8
        compile_dll = ["x86_64-w64-mingw32-gcc", "-shared", "-xc", "-", "-ladvapi32", "-o"]
        subprocess.run([*compile_dll, prefix / "bcryptprimitives.dll"], input=PROCESS_PRNG, text=True, check=True)
        packages = prefix / "Lib/site-packages"
        pip = [sys.executable, "-m", "pip", "-q"]
        with tempfile.TemporaryDirectory() as built:
            subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", built, CHECKOUT], check=True)
            wanted = ["--no-deps"] if (packages / "inspector").exists() else BESIDE_THE_WHEEL
            for_windows = ["--platform", "win_amd64", "--python-version", "3.12", "--only-binary=:all:", "--no-compile"]
            install = [*pip, "install", "--upgrade", *for_windows, "--target", packages]
            subprocess.run([*install, *wanted, *Path(built).glob("*.whl")], check=True)
        (packages / "sitecustomize.py").write_text("import _winapi\ndel _winapi.CopyFile2  # Wine 8 lacks it\n")

    def boot(self):
        """Wine's services start here, so that they hold no later command's pipes open."""
        (self.folder / "prefix").mkdir(exist_ok=True)
        for command in (["wineserver", "--persistent"], ["wine", "wineboot"]):
            subprocess.run(command, env=self.environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        # As some installers leave it. Under nosniff, a server that believes it has no working page.
        self.run("reg", "add", r"HKCR\.js", "/v", "Content Type", "/d", "text/plain", "/f")

    def start(self, *command, cwd=None):
        """With pipes, since Python under Wine cannot take a file for a standard stream."""
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen(["wine", *map(str, command)], cwd=cwd, env=self.environment, errors="replace", **pipes)

    def run(self, *command, cwd=None, expect=0):
        process = self.start(*command, cwd=cwd)
        said, complained = process.communicate()
        if process.returncode != expect:
            sys.exit(f"{' '.join(map(str, command))} exited with {process.returncode}\n{said}\n{complained}")
        return said

    def shut_down(self):
        subprocess.run(["wineserver", "-k"], env=self.environment, check=False)


def use_commands(windows):
    work = windows.folder / "Usine de l'Île"
    shutil.rmtree(work, ignore_errors=True)
    for sample in ("fink-good", "fink-faulty"):
        shutil.copytree(CHECKOUT / "inspector/samples" / sample, work / sample)

    def product(*arguments, expect=0):
        said = windows.run(windows.python, "-m", "inspector", *arguments, cwd=work, expect=expect)
        print("held:", *arguments, flush=True)
        return said

    def logged():
        return [(line["serial"], line["verdict"]) for line in map(json.loads, product("log", "--json").splitlines())]

    windows.environment["TRUSS_INSPECTOR_HOME"] = "données"
    product("inspect", r"fink-good\design.json", "fink-good", "--serial", "É-1")
    product("inspect", r"fink-faulty\design.json", "fink-faulty", "--serial", "É-2", expect=1)
    assert logged() == [("É-2", "fail"), ("É-1", "pass")]
    product("verify")
    product("backup", "copie")
    windows.environment["TRUSS_INSPECTOR_HOME"] = "rétablies"
    product("restore", "copie")
    product("verify")
    assert logged() == [("É-2", "fail"), ("É-1", "pass")]
    use_station(windows, work)


def use_station(windows, work):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(path):
        with opener.open(f"http://127.0.0.1:{port}{path}", timeout=60) as reply:
            return reply.headers.get_content_type(), reply.read()

    serve = ["-m", "inspector", "serve", "--port", port, "--log-file", "station.log"]
    server = windows.start(windows.python, *serve, cwd=work)
    deadline = time.monotonic() + 180
    while True:
        try:
            get("/health")
            break
        except OSError as error:
            if server.poll() is not None or time.monotonic() > deadline:
                windows.shut_down()
                sys.exit(f"serve did not answer: {error}\n{server.communicate()[1]}")
            time.sleep(1)
    scripts = re.findall(r'<script[^>]* src="([^"]+)"', get("/")[1].decode())
    assert {get(script)[0] for script in scripts} == {"text/javascript"}, scripts
    print("held: serve, with scripts of the right type", flush=True)


def main(folder, part=None, *pytest_arguments):
    windows = Windows(Path(folder).resolve())
    windows.folder.mkdir(parents=True, exist_ok=True)
    try:
        windows.install()
        windows.boot()
        if part != "commands":
            tests = ["-m", "pytest", "-q", "-p", "no:cacheprovider", *(pytest_arguments or CORE_TESTS)]
            print(said := windows.run(windows.python, *tests, cwd=CHECKOUT))
            assert re.search(r"\d+ passed", said), "Wine ended the tests early, which it does with status 0"
        if part != "tests":
            use_commands(windows)
    finally:
        windows.shut_down()


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
