"""Builds the wheel with Go and Python's own library, so nothing is fetched
from a Python index. It is a PEP 517 backend, and the Makefile runs it as

    mgsolve_build.py FOLDER [--platform linux_amd64] [--program FILE]
"""
from __future__ import annotations

import argparse
import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# The program is static, so any C library will do. Go needs macOS 12.
_LINUX = "manylinux_2_17_{0}.manylinux2014_{0}.musllinux_1_1_{0}"
TAGS = {
    "linux_amd64": _LINUX.format("x86_64"),
    "linux_arm64": _LINUX.format("aarch64"),
    "darwin_amd64": "macosx_12_0_x86_64",
    "darwin_arm64": "macosx_12_0_arm64",
    "windows_amd64": "win_amd64",
    "windows_arm64": "win_arm64",
}

METADATA = """\
Metadata-Version: 2.1
Name: mgsolve
Version: {}
Summary: Zero-sum games, linear programs and convex models, with proved bounds
Classifier: Typing :: Typed
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Description-Content-Type: text/markdown

"""


def _output(*words: str) -> str:
    """Returns what a command prints, or nothing if it fails."""
    try:
        done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True,
                              env={**os.environ, "TZ": "UTC"})
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""


def _own_version() -> str:
    """The Makefile's: the tag, or else one that sorts by the commit's time."""
    if (ROOT / "PKG-INFO").exists():
        text = (ROOT / "PKG-INFO").read_text("utf-8")
        return text.partition("\nVersion: ")[2].partition("\n")[0]
    tag = _output("git", "describe", "--tags", "--exact-match", "--match",
                  "v[0-9]*")
    return tag[1:] or _output(
        "git", "log", "-1", "--abbrev=12", "--date=format-local:%Y%m%d%H%M%S",
        "--format=0.0.0-%cd.g%h") or "0.0.0"


def python_version(version: str) -> str:
    """Spells a version as PEP 440 asks."""
    version = re.sub(r"-(\d{14})\.(g[0-9a-f]+)$", r".dev\1+\2", version)
    for word, short in ("alpha", "a"), ("beta", "b"), ("rc", "rc"):
        version = re.sub(rf"-{word}\.?(\d+)$", rf"{short}\1", version)
    if not re.fullmatch(r"\d+(\.\d+)*((a|b|rc)\d+)?(\.dev\d+)?(\+[\w.]+)?",
                        version):
        raise SystemExit(f"a wheel cannot have the version {version!r}")
    return version


def _metadata(version: str) -> bytes:
    manual = (ROOT / "docs" / "python.md").read_bytes()
    return METADATA.format(version).encode() + manual


def _go() -> str:
    go = shutil.which("go")
    if go is None:
        raise SystemExit("building mgsolve needs Go on the PATH; "
                         "a wheel installs without it")
    return go


def _compiled(platform: str) -> bytes:
    system, processor = platform.split("_")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program")
        subprocess.run(
            [_go(), "build", "-buildvcs=auto", "-trimpath", "-ldflags=-w",
             "-o", str(path), "./cmd/mgsolve"], cwd=ROOT, check=True,
            env={**os.environ, "CGO_ENABLED": "0", "GOOS": system,
                 "GOARCH": processor})
        return path.read_bytes()


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
    return f"{name},sha256={digest.decode().rstrip('=')},{len(content)}\n"


def write_wheel(folder: Path, platform: str | None = None,
                program: Path | None = None, version: str = "") -> str:
    platform = platform or "_".join(
        _output(_go(), "env", "GOHOSTOS", "GOHOSTARCH").split())
    if platform not in TAGS:
        raise SystemExit(f"there is no wheel for {platform!r}, only for "
                         + ", ".join(TAGS))
    version = python_version(version or _own_version())
    package, info = ROOT / "python" / "mgsolve", f"mgsolve-{version}.dist-info"
    files = {f"mgsolve/{path.name}": path.read_bytes() for path
             in [*sorted(package.glob("*.py")), package / "py.typed"]}
    files["mgsolve/_version.py"] = f'__version__ = "{version}"\n'.encode()
    inside = "mgsolve/bin/mgsolve" + ".exe" * platform.startswith("windows")
    files[inside] = program.read_bytes() if program else _compiled(platform)
    files[f"{info}/METADATA"] = _metadata(version)
    files[f"{info}/entry_points.txt"] = (
        b"[console_scripts]\nmgsolve = mgsolve.__main__:main\n")
    files[f"{info}/WHEEL"] = "".join([
        "Wheel-Version: 1.0\nGenerator: mgsolve\nRoot-Is-Purelib: false\n",
        *(f"Tag: py3-none-{tag}\n" for tag in TAGS[platform].split("."))
    ]).encode()
    record = "".join(_record_line(*file) for file in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    name = f"mgsolve-{version}-py3-none-{TAGS[platform]}.whl"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / name, "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)  # without a date, so builds repeat
            entry.create_system = 3  # Unix, for the mode to count
            mode = 0o100755 if path == inside else 0o100644
            entry.external_attr = mode << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    return write_wheel(Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    tracked = _output("git", "ls-files", "-z").strip("\0")
    if not tracked:
        raise SystemExit("a source archive is made from a git checkout")
    version = python_version(_own_version())
    name, metadata = f"mgsolve-{version}", _metadata(version)
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as tar:
        for path in tracked.split("\0"):
            tar.add(ROOT / path, f"{name}/{path}")
        entry = tarfile.TarInfo(f"{name}/PKG-INFO")
        entry.size = len(metadata)
        tar.addfile(entry, io.BytesIO(metadata))
    return f"{name}.tar.gz"


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds the wheel.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--platform", choices=TAGS)
    parser.add_argument("--program", type=Path, help="one that is built")
    parser.add_argument("--version", default="")
    given = parser.parse_args()
    print(given.folder / write_wheel(given.folder, given.platform,
                                     given.program, given.version))


if __name__ == "__main__":
    main()
