"""Counts the results in a folder of .trx files. A skipped test fails the run."""
import sys
from pathlib import Path
from xml.etree import ElementTree

passed = failed = skipped = 0
for file in Path(sys.argv[1]).glob("*.trx"):
    for result in ElementTree.parse(file).findall(".//{*}UnitTestResult"):
        name, outcome = result.get("testName", ""), result.get("outcome")
        if outcome == "Passed":
            passed += 1
        elif outcome == "NotExecuted":
            skipped += 1
            print(f"Skipped, which CI does not allow: {name}")
        else:
            failed += 1
            print(f"{outcome}: {name}")

print(f"{passed} passed, {failed} failed, {skipped} skipped")
sys.exit(1 if failed or skipped or not passed else 0)
