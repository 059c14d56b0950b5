"""maturin's build backend, which also puts the `ground` command into the wheel.

maturin packs a library or commands, but not both. A console script in its place would cost each run
the start of Python.
"""

import base64
import hashlib
import json
import os
import subprocess
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import maturin
from maturin import build_sdist, get_requires_for_build_sdist, prepare_metadata_for_build_wheel

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_sdist",
    "prepare_metadata_for_build_wheel",
]

_EXECUTABLE_FILE = 0o100755

# maturin would warn that pip does not use it.
os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def build_wheel(wheel_directory: str, *arguments: Any, **keywords: Any) -> str:  # noqa: ANN401
    name: str = maturin.build_wheel(wheel_directory, *arguments, **keywords)
    _add_command(Path(wheel_directory, name), _build_command())
    return name


def build_editable(wheel_directory: str, *arguments: Any, **keywords: Any) -> str:  # noqa: ANN401
    name: str = maturin.build_editable(wheel_directory, *arguments, **keywords)
    _add_command(Path(wheel_directory, name), _build_command())
    return name


def _build_command() -> Path:
    # `--workspace` selects the features that maturin's build had, so the library is not compiled again.
    command = (
        "cargo build --release --locked --workspace --bin ground --message-format json-render-diagnostics"
    )
    messages = subprocess.run(command.split(), stdout=subprocess.PIPE, check=True).stdout.splitlines()
    [path] = filter(None, (json.loads(message).get("executable") for message in messages))
    return Path(path)


def _add_command(wheel: Path, command: Path) -> None:
    with ZipFile(wheel) as archive:
        *files, (record, listing) = sorted(
            ((entry, archive.read(entry)) for entry in archive.infolist()),
            key=lambda file: file[0].filename.endswith(".dist-info/RECORD"),
        )
    folder = record.filename.removesuffix(".dist-info/RECORD") + ".data/scripts"
    entry, content = ZipInfo(f"{folder}/{command.name}", record.date_time), command.read_bytes()
    entry.external_attr = _EXECUTABLE_FILE << 16
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    listing = f"{entry.filename},sha256={digest},{len(content)}\n".encode() + listing
    with ZipFile(wheel, "w") as archive:
        for name, data in [(entry, content), *files, (record, listing)]:
            archive.writestr(name, data, ZIP_DEFLATED)
