"""The package in an environment of its own outside the checkout, with neither pandas nor Gymnasium."""
import ast
import os
import shutil
import subprocess
import sys
import venv

import pytest

from conftest import PACKAGE, START

EXAMPLES = ["merit_order.py", "hourly_risk.py", "own_forecaster.py"]


def pip(*arguments):
    # The build tools are this Python's own, so nothing is downloaded.
    subprocess.run([sys.executable, "-m", "pip", "-q", *arguments, "--no-index", "--no-build-isolation", "--no-cache-dir"], check=True)


def wheel(folder):
    source = shutil.copytree(PACKAGE, folder / "source")
    pip("wheel", source, "--wheel-dir", folder)
    return next(folder.glob("tdrc-*.whl"))


def git_url(folder):
    return f"git+{PACKAGE.parent.as_uri()}#subdirectory=python"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_package_runs_the_examples(source, case, own_summary, tmp_path):
    venv.create(tmp_path / "venv", symlinks=True)
    site = next(tmp_path.glob("venv/lib/python*/site-packages"))
    pip("install", source(tmp_path), "--target", site)
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    costs = {own_summary["cost"]}
    for name in EXAMPLES:
        arguments = [tmp_path / "venv/bin/python", "-W", "error", shutil.copy(PACKAGE / "examples" / name, tmp_path), case, START, "2"]
        result = ast.literal_eval(subprocess.check_output(arguments, cwd=tmp_path, env=variables, text=True))
        assert (result["shed_mwh"], result["policy_faults"]) == (0, 0)
        assert result["cost"] == pytest.approx(own_summary["cost"], rel=0.25)
        costs.add(result["cost"])

    assert len(costs) == 1 + len(EXAMPLES)
    assert (site / "tdrc/py.typed").exists()
