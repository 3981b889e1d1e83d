"""The build backend, and the command that the wheel installs."""
import runpy
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

BACKEND = runpy.run_path(
    str(Path(__file__).parents[1] / "backend" / "mgsolve_build.py"))


@pytest.mark.parametrize("version, want", [
    ("1.2.3", "1.2.3"), ("1.0.0-rc.2", "1.0.0rc2"),
    ("0.0.0-20260102030405.g0123456789ab",
     "0.0.0.dev20260102030405+g0123456789ab"),
])
def test_versions(version, want):
    assert BACKEND["python_version"](version) == want


def test_another_platform(tmp_path):
    name = BACKEND["write_wheel"](tmp_path, "windows_arm64", Path(__file__),
                                  "1.2.3")
    assert name == "mgsolve-1.2.3-py3-none-win_arm64.whl"
    with zipfile.ZipFile(tmp_path / name) as wheel:
        record = wheel.read("mgsolve-1.2.3.dist-info/RECORD").decode()
        listed = [line.split(",")[0] for line in record.splitlines()]
        assert listed == wheel.namelist()
    assert {"mgsolve/bin/mgsolve.exe", "mgsolve/py.typed"} <= set(listed)


def test_the_command():
    done = subprocess.run([sys.executable, "-m", "mgsolve", "solve", "-e",
                           "problem linear_program([1], [[1]], [-1])"],
                          capture_output=True, text=True)
    assert done.returncode == 4 and "infeasible" in done.stdout


def test_numpy_is_enough():
    subprocess.run([sys.executable, "-c", """
import sys
sys.modules['pandas'] = sys.modules['scipy'] = None
import mgsolve
x = mgsolve.solve('max x in simplex(N); objective x[2]', {'N': ['a', 'b']})
assert type(x['x']).__name__ == 'ndarray' and x['x'][1] > 0.99
"""], check=True)
