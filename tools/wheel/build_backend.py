"""maturin's build backend, which also puts the `ground` command and the launcher's hook into the wheel.

maturin packs a library or commands, but not both. A console script in its place would cost each run
the start of Python. The hook stands beside the package.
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

_PLAIN_FILE, _EXECUTABLE_FILE = 0o100644, 0o100755
_HOOK = [Path("python/asp_ground_children.pth"), Path("python/_asp_ground_imports.py")]

# maturin would warn that pip does not use it.
os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def build_wheel(wheel_directory: str, *arguments: Any, **keywords: Any) -> str:  # noqa: ANN401
    name: str = maturin.build_wheel(wheel_directory, *arguments, **keywords)
    _add_files(Path(wheel_directory, name), _build_command())
    return name


def build_editable(wheel_directory: str, *arguments: Any, **keywords: Any) -> str:  # noqa: ANN401
    name: str = maturin.build_editable(wheel_directory, *arguments, **keywords)
    _add_files(Path(wheel_directory, name), _build_command())
    return name


def _build_command() -> Path:
    # `--workspace` selects the features that maturin's build had, so the library is not compiled again.
    command = (
        "cargo build --release --locked --workspace --bin ground --message-format json-render-diagnostics"
    )
    messages = subprocess.run(command.split(), stdout=subprocess.PIPE, check=True).stdout.splitlines()
    [path] = filter(None, (json.loads(message).get("executable") for message in messages))
    return Path(path)


def _add_files(wheel: Path, command: Path) -> None:
    with ZipFile(wheel) as archive:
        *files, (record, listing) = sorted(
            ((entry, archive.read(entry)) for entry in archive.infolist()),
            key=lambda file: file[0].filename.endswith(".dist-info/RECORD"),
        )
    for entry, _ in files:
        # maturin drops the mode of the commands for the launcher's children.
        if entry.filename.startswith("asp_ground/_commands/") and not Path(entry.filename).suffix:
            entry.external_attr = _EXECUTABLE_FILE << 16
    folder = record.filename.removesuffix(".dist-info/RECORD") + ".data/scripts"
    added = [(f"{folder}/{command.name}", command, _EXECUTABLE_FILE)]
    for name, path, mode in added + [(path.name, path, _PLAIN_FILE) for path in _HOOK]:
        entry, content = ZipInfo(name, record.date_time), path.read_bytes()
        entry.external_attr = mode << 16
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        listing = f"{name},sha256={digest},{len(content)}\n".encode() + listing
        files.insert(0, (entry, content))
    with ZipFile(wheel, "w") as archive:
        for entry, data in [*files, (record, listing)]:
            archive.writestr(entry, data, ZIP_DEFLATED)
