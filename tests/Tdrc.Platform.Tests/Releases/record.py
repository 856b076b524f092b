"""Records what this release stores, for ReleaseTests. Run it when a stored format changes, and never change an older folder.

    record.py TDRC FOLDER EMPTY_POSTGRES_URL
"""
import json
import math
import shutil
import ssl
import subprocess
import sys
import tarfile
import tempfile
import time
import urllib.request
from datetime import datetime, timedelta
from pathlib import Path

tdrc, release, postgres_url = sys.argv[1], Path(sys.argv[2]), sys.argv[3]
case = release / "case"


def write_case() -> None:
    """Three buses, with just enough wind history for a model to be trained."""
    case.mkdir(parents=True)
    (case / "network.m").write_text(
        "mpc.version = '2';\nmpc.baseMVA = 100;\nmpc.bus = [\n"
        "1 3 0 0 0 0 1 1 0 110 1 1.1 0.9;\n2 2 0 0 0 0 1 1 0 110 1 1.1 0.9;\n3 1 200 40 0 0 1 1 0 110 1 1.1 0.9;\n];\nmpc.branch = [\n"
        + "".join(f"{ends} 0.002 0.02 0 400 400 400 0 0 1;\n" for ends in ("1 2", "1 3", "2 3")) + "];\n")
    (case / "units.csv").write_text("id,bus,p_min_mw,p_max_mw,energy_cost,ramp_mw_per_h\nCheap,1,20,300,10,600\nDear,2,20,300,60,600\n")
    (case / "farms.csv").write_text("id,bus,capacity_mw\nHill,3,40\n")
    (case / "study.json").write_text('{ "samples": 100, "clusters": 3 }\n')
    times = [f"{datetime(2024, 1, 1) + timedelta(hours=hour):%Y-%m-%dT%H:%MZ}" for hour in range(24 * 20)]
    (case / "load.csv").write_text("time,load_mw\n" + "".join(f"{at},200\n" for at in times))
    (case / "wind.csv").write_text("time,Hill\n" + "".join(
        f"{at},{20 + 10 * math.sin(hour / 7) + 6 * math.sin(hour / 1.9):.1f}\n" for hour, at in enumerate(times)))


def record(name: str, *options: str) -> None:
    data = Path(tempfile.mkdtemp())
    platform = subprocess.Popen(
        [tdrc, "up", case, "--start", "2024-01-17T00:00Z", "--speed", "60", "--port", "0", "--data", data, "--json", *options],
        stdout=subprocess.PIPE, text=True)
    try:
        welcome = json.loads("".join(iter(platform.stdout.readline, "}\n")) + "}")
        token = Path(welcome["token_file"]).read_text().strip()

        def get(route: str):
            request = urllib.request.Request(f"{welcome['https_url']}/api/v1/{route}", headers={"Authorization": f"Bearer {token}"})
            return json.load(urllib.request.urlopen(request, context=ssl.create_default_context(cafile=welcome["ca_file"])))

        while not get("plans?kind=day_ahead")["items"] or get("clock")["time"] < "2024-01-17T00:20":
            time.sleep(1)
        plan = f"plans/{get('plans?kind=day_ahead')['items'][-1]['id']}"
        routes = [plan, f"commands/{get('commands')['items'][-1]['id']}",
                  "samples?tag=unit.Dear.p_mw&from=2024-01-17T00:00Z&to=2024-01-17T00:10Z"]
        (data / "answers.json").write_text(json.dumps({route: get(route) for route in routes}))
    finally:
        platform.terminate()
        platform.wait()

    if options:
        subprocess.run(["pg_dump", "--no-owner", "--file", data / "database.sql", postgres_url], check=True)
    # No key goes into the repository; a start makes new ones.
    shutil.rmtree(data / "secrets")
    shutil.rmtree(data / "scada" / "keys")
    (data / "scada" / "api-token").unlink()
    with tarfile.open(release / f"{name}.tar.gz", "w:gz") as archive:
        for entry in sorted(data.iterdir()):
            archive.add(entry, entry.name)
    shutil.rmtree(data)


write_case()
record("sqlite")
record("postgres", "--db", postgres_url)
