"""A build backend (PEP 517) that runs make and needs only the standard library."""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
SOURCES = "Makefile pyproject.toml *.md CITATION.cff LICENSE* ref tools tests cases docs"
# What a failed build says, what that means, and the packages of Debian and of conda-forge.
NEEDS = (
    (r"gsl/\w+\.h.*(No such|not found)|find -lgsl", "GSL", "libgsl-dev", "gsl"),
    (
        r"(cblas|openblas\w*)\.h.*(No such|not found)|find -lopenblas",
        "OpenBLAS",
        "libopenblas-dev",
        "openblas",
    ),
    (r"Error 127|make: .*No such file", "A C compiler", "build-essential", "c-compiler"),
)


def _find(pattern: str, name: str) -> str:
    return str(re.findall(pattern, (TOP / name).read_text(encoding="utf-8"))[0])


VERSION = _find(r'MHDREF_VERSION "(.*)"', "ref/mhdref.h")
STEM = f"mhdref-{VERSION}"


def _metadata() -> bytes:
    summary = _find(r'description = "(.*)"', "pyproject.toml")
    python = _find(r'requires-python = "(.*)"', "pyproject.toml")
    return (
        f"Metadata-Version: 2.2\nName: mhdref\nVersion: {VERSION}\nSummary: {summary}\n"
        f"Requires-Python: {python}\n"
    ).encode()


def _make(build: str, target: str) -> None:
    """A wheel may be carried to other processors, so it is tuned only if MHDREF_ARCH asks."""
    if not sys.platform.startswith("linux") or not shutil.which("make"):
        raise SystemExit("mhdref needs Linux and GNU make (on Debian: apt install build-essential)")
    arch = os.environ.get("MHDREF_ARCH", "")
    jobs = min(len(os.sched_getaffinity(0)), 8)
    done = subprocess.run(
        ["make", "-s", f"-j{jobs}", f"BUILD={build}", f"ARCH={arch}", target],
        cwd=TOP,
        env={**os.environ, "LC_ALL": "C", "MAKEFLAGS": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
        check=False,
    )
    if done.returncode:
        causes = [
            f"{what} is missing: apt install {debian}, or conda install -c conda-forge {conda}."
            for pattern, what, debian, conda in NEEDS
            if re.search(pattern, done.stdout)
        ]
        advice = "PKG_CONFIG_PATH selects the libraries of a module or of conda." if causes else ""
        raise SystemExit("\n".join([done.stdout, "mhdref could not be built.", *causes, advice]))


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """The package, the library inside it, the command, and the cases where `climb` looks."""
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    package = TOP / "tools/python/mhdref"
    files = {f"mhdref/{path.name}": path.read_bytes() for path in sorted(package.glob("*.py"))}
    files["mhdref/py.typed"] = b""
    for case in sorted(filter(Path.is_file, (TOP / "cases").rglob("*"))):
        files[f"{STEM}.data/data/share/mhdref/{case.relative_to(TOP)}"] = case.read_bytes()
    with tempfile.TemporaryDirectory() as build:
        _make(build, "find-libraries")
        _make(build, "all")
        files["mhdref/libmhdref.so"] = Path(build, "libmhdref.so").read_bytes()
        files[f"{STEM}.data/scripts/mhdref"] = Path(build, "mhdref").read_bytes()
    info = f"{STEM}.dist-info"
    files[f"{info}/METADATA"] = _metadata()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: mhdref\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    )
    records = "".join(_record(*file) for file in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()
    name = f"{STEM}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if "/scripts/" in path else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def _without_caches(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return None if entry.name.endswith(("__pycache__", "_cache")) else entry


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The sources, from which build_wheel works as from a checkout."""
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for pattern in SOURCES.split():
            for path in TOP.glob(pattern):
                archive.add(path, f"{STEM}/{path.name}", filter=_without_caches)
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return name
