"""Counts the results in a folder of .trx files. A skipped test fails the run."""
import sys
from pathlib import Path
from xml.etree import ElementTree

passed = failed = 0
for file in Path(sys.argv[1]).glob("*.trx"):
    for result in ElementTree.parse(file).findall(".//{*}UnitTestResult"):
        name, outcome = result.get("testName", ""), result.get("outcome")
        if outcome == "Passed":
            passed += 1
        else:
            failed += 1
            print(f"{'Skipped, which CI does not allow' if outcome == 'NotExecuted' else outcome}: {name}")

print(f"{passed} passed, {failed} failed")
sys.exit(1 if failed or not passed else 0)
