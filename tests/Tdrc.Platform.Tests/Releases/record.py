"""Records a release, so that no later one can drop what it offered or fail to open what it stored. Never change an older record.

    pg_virtualenv python3 record.py VERSION [members] [names] [data]

members: each library's public members join its PublicAPI.Shipped.txt, and the build fails if one goes away.
names:   flags, settings, routes, keys, columns, messages, topics and tags go to VERSION/promises.txt, for PromiseTests.
data:    a case, a data folder and a database go to VERSION, for ReleaseTests. It needs the throwaway PostgreSQL of pg_virtualenv.

The default is all three.
"""
import json
import math
import os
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

here = Path(__file__).resolve().parent
repository = here.parents[2]
binaries = here.parent / "bin" / "Debug" / "net11.0"
release = here / sys.argv[1]
case = release / "case"


def new_members(library: Path) -> list[str]:
    """From the analyzer's findings. Generated classes are left out, as promises.txt holds the messages that they come from."""
    findings = json.loads((library / "obj" / "new-members.sarif").read_text(encoding="utf-8-sig"))["runs"][0]["results"]
    return [finding["properties"]["customProperties"]["APIName"] for finding in findings
            if finding["ruleId"] == "RS0016" and "/obj/" not in finding["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]]


def record_members() -> None:
    libraries = [project.parent for project in [*repository.glob("libs/*/*.csproj"), *repository.glob("proto/*.csproj")]]
    for library in libraries:
        if not (library / "PublicAPI.Shipped.txt").exists():
            (library / "PublicAPI.Shipped.txt").write_text("#nullable enable\n")
    subprocess.run(["dotnet", "build", repository / "cli", "--no-incremental", "-clp:ErrorsOnly", "-p:ListNewMembers=true"], check=True)
    for library in libraries:
        shipped = library / "PublicAPI.Shipped.txt"
        members = {*shipped.read_text().splitlines()[1:], *new_members(library)}
        shipped.write_text("".join(f"{line}\n" for line in ["#nullable enable", *sorted(members)]))


def record_names() -> None:
    subprocess.run(["dotnet", "test", here.parent, "--no-build", "--filter", "PromiseTests"], check=True)
    promised = {line for earlier in here.glob("*/promises.txt") for line in earlier.read_text().splitlines()}
    offered = (binaries / "offered.txt").read_text().splitlines()
    with (release / "promises.txt").open("a") as promises:
        promises.writelines(f"{line}\n" for line in offered if line not in promised)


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


def record_run(name: str, *options: str) -> None:
    data = Path(tempfile.mkdtemp())
    platform = subprocess.Popen(
        ["dotnet", binaries / "tdrc.dll", "up", case, "--start", "2024-01-17T00:00Z", "--speed", "60", "--port", "0", "--data", data,
         "--json", *options],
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
        subprocess.run(["pg_dump", "--no-owner", "--file", data / "database.sql"], check=True)
    # No key goes into the repository; a start makes new ones.
    shutil.rmtree(data / "secrets")
    shutil.rmtree(data / "scada" / "keys")
    (data / "scada" / "api-token").unlink()
    with tarfile.open(release / f"{name}.tar.gz", "w:gz") as archive:
        for entry in sorted(data.iterdir()):
            archive.add(entry, entry.name)
    shutil.rmtree(data)


def record_data() -> None:
    postgres_url = "postgres://{PGUSER}:{PGPASSWORD}@{PGHOST}:{PGPORT}/{PGDATABASE}".format_map(os.environ)
    write_case()
    record_run("sqlite")
    record_run("postgres", "--db", postgres_url)


steps = {"members": record_members, "names": record_names, "data": record_data}
chosen = [steps[name] for name in sys.argv[2:] or steps]
release.mkdir(exist_ok=True)
subprocess.run(["dotnet", "build", here.parent, "-v:q"], check=True)
for step in chosen:
    step()
