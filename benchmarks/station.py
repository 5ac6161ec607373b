"""How fast the inspector's pages answer, alone and while photos are being measured, and a photo beside a video.

Run from the checkout on a quiet machine: python benchmarks/station.py. It starts `truss-inspector serve` on a throwaway
data folder, and exits 1 if a photo under load takes over 4 times its time alone, or a manager's page over 0.3 s.
"""

import itertools
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import median, quantiles

sys.path.insert(0, str(Path(__file__).parent.parent))

import httpx2

from inspector import accounts
from inspector.demo.samples import SAMPLES
from inspector.engineering.approvals import approve_design
from inspector.plant import Plant
from tests.vision.passes.films import resting_on, save

PHOTOS = sorted((SAMPLES / "fink-good").glob("*.jpg"))
UPLOADERS = 4
ROUNDS = 8
MANAGERS_PAGES = {"manager's dashboard": "/manager", "manager's log": "/manager/log"}
MOST_TIMES_ALONE, SLOWEST_PAGE_S = 4, 0.3


def timed(request):
    start = time.perf_counter()
    request().raise_for_status()
    return time.perf_counter() - start


def shoot_a_truss(client, design_hash, seconds, stop=None):
    draft = client.post("/api/v1/inspections", json={"design_hash": design_hash}).json()["id"]
    for photo in itertools.takewhile(lambda _: not (stop and stop.is_set()), PHOTOS):
        joint, face = photo.stem.split("_")
        form = {"data": {"joint": joint, "face": face}, "files": {"photo": photo.read_bytes()}}
        seconds.append(timed(lambda form=form: client.post(f"/api/v1/inspections/{draft}/photos", **form)))
    return draft


def report(what, seconds):
    worst = quantiles(seconds, n=20, method="inclusive")[-1]
    print(f"  {what:28} median {1000 * median(seconds):5.0f} ms   95th percentile {1000 * worst:5.0f} ms", flush=True)
    return median(seconds)


def time_pages(client, pages):
    medians = []
    for name, path in pages.items():
        client.get(path)
        medians.append(report(name, [timed(lambda path=path: client.get(path)) for _ in range(ROUNDS)]))
    return medians


def under_load(client, manager, design_hash, pages):
    """The photo's median while the inspector's pages are fetched, and that of the manager's slower page."""
    busy, stop = [], threading.Event()

    def keep_shooting():
        while not stop.is_set():
            shoot_a_truss(client, design_hash, busy, stop)

    uploaders = [threading.Thread(target=keep_shooting) for _ in range(UPLOADERS)]
    for uploader in uploaders:
        uploader.start()
    try:
        time_pages(client, pages)
        return report("photo sent to answer", list(busy)), max(time_pages(manager, MANAGERS_PAGES))
    finally:
        stop.set()
        for uploader in uploaders:
            uploader.join()


def beside_a_video(client, design_hash, video):
    draft = client.post("/api/v1/inspections", json={"design_hash": design_hash}).json()["id"]
    passes, batch = f"/api/v1/inspections/{draft}/passes", {"batch": "benchmark"}
    client.post(f"{passes}/front/pieces", data=batch, files={"piece": (video.name, video.read_bytes())})
    client.post(f"{passes}/front", json=batch).raise_for_status()
    seconds, over = [], threading.Event()

    def watch():
        while client.get(passes).json()[0]["stage"] in ("waiting", "measuring") and not over.wait(0.5):
            pass
        over.set()

    threading.Thread(target=watch).start()
    shoot_a_truss(client, design_hash, seconds, over)
    over.set()
    return report(f"{len(seconds)} photos sent to answer", seconds)


def measure(client, manager, design_hash, video):
    seconds = []
    record = client.post(f"/api/v1/inspections/{shoot_a_truss(client, design_hash, [])}/finish").json()["id"]
    pages = {
        "verdict and next truss": "/inspections/1",
        "inspection, 16 faces": f"/inspections/{shoot_a_truss(client, design_hash, seconds)}",
        "record, 16 overlays": f"/records/{record}",
        "list of records": "/records",
    }
    print("Alone")
    alone = report("photo sent to answer", seconds)
    time_pages(client, pages)
    time_pages(manager, MANAGERS_PAGES)
    print(f"While {UPLOADERS} clients send photos and a fifth fetches pages, all without a pause")
    loaded, managers_page = under_load(client, manager, design_hash, pages)
    print("While a video is measured")
    filmed = beside_a_video(client, design_hash, video)
    print(f"A photo takes {loaded / alone:.1f} times its time alone under load, {filmed / alone:.1f} beside a video")
    return loaded / alone <= MOST_TIMES_ALONE and managers_page <= SLOWEST_PAGE_S


def client_of(url, token):
    return httpx2.Client(base_url=url, headers={"Authorization": f"Bearer {token}"}, timeout=300, trust_env=False)


def main():
    with tempfile.TemporaryDirectory() as home:
        with Plant.open(Path(home)) as plant:
            design = plant.folder.read_design(SAMPLES / "fink-good" / "design.json")
            design_hash = approve_design(plant, design, by="Engineer 1").hash
            tokens = [accounts.issue_token(plant.database, role, role)[1] for role in ("inspector", "manager")]
        video = save(Path(home, "front.mp4"), resting_on([joint.id for joint in design.joints], "front", frames=10))
        environment = {name: value for name, value in os.environ.items() if not name.startswith("TRUSS_INSPECTOR_")}
        command = [sys.executable, "-c", "from inspector.cli import main; main()", "serve", "--port", "0"]
        command += ["--log-file", str(Path(home) / "station.log")]
        environment["TRUSS_INSPECTOR_HOME"] = home
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                url = re.search(r"http://\S+", server.stdout.readline())[0]
                print(f"{os.cpu_count()} cores, 3-megapixel rendered photos")
                with client_of(url, tokens[0]) as inspector, client_of(url, tokens[1]) as manager:
                    sys.exit(not measure(inspector, manager, design_hash, video))
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
