"""Builds the Python package, as a PEP 517 backend.

The library is no Python extension: `make` builds it, and one wheel serves every Python on a
platform. That leaves a general build tool nothing to do but to be downloaded first.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

# Installers run a backend in the project's top folder.
PACKAGE = Path("ext/packages/python/sqlite_sketch")
BUILD = Path("build/python")
BUILD_INPUTS = ["pyproject.toml", "Makefile", "LICENSE", "ext"]

VERSION = re.findall(r'SQLITE_SKETCH_VERSION "(.+)"', Path("ext/sketch.h").read_text("utf-8"))[0]
RELEASE = f"sqlite_sketch-{VERSION}"

METADATA = f"""\
Metadata-Version: 2.2
Name: sqlite-sketch
Version: {VERSION}
Summary: HyperLogLog, Count-Min, top-k, quantiles, cuckoo and Bloom filters for SQLite
License: MIT
Requires-Python: >=3.8
Provides-Extra: dask
Requires-Dist: distributed>=2022.12; extra == "dask"
""".encode()


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{RELEASE}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for path in BUILD_INPUTS:
            archive.add(path, f"{RELEASE}/{path}", filter=unless_cached)
        metadata = tarfile.TarInfo(f"{RELEASE}/PKG-INFO")
        metadata.size = len(METADATA)
        archive.addfile(metadata, io.BytesIO(METADATA))
    return name


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    library = build_library()
    sources = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.html"), PACKAGE / "py.typed"]
    contents = {
        path.relative_to(PACKAGE.parent).as_posix(): path.read_bytes() for path in sorted(sources)
    }
    contents[f"{PACKAGE.name}/{library.name}"] = library.read_bytes()
    return write_wheel(wheel_directory, contents)


def build_editable(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """The package is a folder of links, to its sources and to the library."""
    library = build_library()
    links = BUILD / "editable" / PACKAGE.name
    shutil.rmtree(links, ignore_errors=True)
    links.mkdir(parents=True)
    for path in [*PACKAGE.iterdir(), library]:
        if path.name != "__pycache__":
            (links / path.name).symlink_to(path.resolve())
    search_path = os.fsencode(links.parent.resolve())
    return write_wheel(wheel_directory, {f"{PACKAGE.name}.pth": search_path})


def build_library() -> Path:
    subprocess.run(["make", f"-j{os.cpu_count() or 1}", f"BUILD={BUILD.as_posix()}"], check=True)
    return next(BUILD.glob("sketch.*"))


def write_wheel(wheel_directory: str, contents: dict[str, bytes]) -> str:
    tag = f"py3-none-{platform_tag()}"
    info = f"{RELEASE}.dist-info"
    contents[f"{info}/LICENSE"] = Path("LICENSE").read_bytes()
    contents[f"{info}/METADATA"] = METADATA
    contents[f"{info}/entry_points.txt"] = b"[datasette]\nsketch = sqlite_sketch.datasette\n"
    contents[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: sqlite-sketch\nRoot-Is-Purelib: false\nTag: {tag}\n"
    ).encode()
    record = "".join(record_line(path, data) for path, data in contents.items())
    contents[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    name = f"{RELEASE}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, data in contents.items():
            member = zipfile.ZipInfo(path)
            member.external_attr = 0o100644 << 16
            wheel.writestr(member, data, zipfile.ZIP_DEFLATED)
    return name


def unless_cached(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
    return None if member.name.endswith("__pycache__") else member


def record_line(path: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(data)}\n"


def platform_tag() -> str:
    # A Mac's Python may be built for two processors and older systems, which the library is not.
    if sys.platform == "darwin":
        major, minor = platform.mac_ver()[0].split(".")[:2]
        return f"macosx_{major}_{minor if major == '10' else 0}_{platform.machine()}"
    return re.sub(r"[-.]", "_", sysconfig.get_platform())
