"""Counts the results in a folder of .trx and JUnit files. A skipped test fails the run."""
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree


def outcomes(folder: Path) -> Iterator[tuple[str, str]]:
    for file in folder.glob("*.trx"):
        for result in ElementTree.parse(file).findall(".//{*}UnitTestResult"):
            yield result.get("testName", ""), {"Passed": "passed", "NotExecuted": "skipped"}.get(result.get("outcome", ""), "failed")
    for file in folder.glob("*.xml"):
        for case in ElementTree.parse(file).iter("testcase"):
            marks = {child.tag for child in case}
            yield case.get("name", ""), "failed" if marks & {"failure", "error"} else "skipped" if "skipped" in marks else "passed"


counts = {"passed": 0, "failed": 0, "skipped": 0}
for name, outcome in outcomes(Path(sys.argv[1])):
    counts[outcome] += 1
    if outcome != "passed":
        print(f"Failed: {name}" if outcome == "failed" else f"Skipped, which CI does not allow: {name}")

print(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
sys.exit(1 if counts["failed"] or counts["skipped"] or not counts["passed"] else 0)
