"""A Python environment outside the repository, with the projects and links to our package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
_OUR_FILES = ("asp_ground", "_asp_ground_imports.py", "asp_ground_children.pth")
# PyPI's package has no command, and its module runs neither scripts nor `<incmode>`.
_CLINGO = """\
import sys
from clingo import clingo_main, script
script.enable_python()
sys.exit(clingo_main(type("Clingo", (), {"program_name": "clingo"})()))
"""


def default_home() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "asp-ground", "real-projects")


def install(home: Path, package: Path) -> None:
    """`package` is an environment that `tools/develop` has made."""
    python, pins, installed = home / "bin/python", HERE / "requirements.txt", home / "requirements.txt"
    if not installed.exists() or installed.read_text() != pins.read_text():
        print(f"Installing the projects into {home}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", pins], check=True
        )
        # Last, so that an interrupted installation is taken up again.
        shutil.copy(pins, installed)
    (home / "bin/clingo").write_text(f"#!{python}\n{_CLINGO}")
    (home / "bin/clingo").chmod(0o755)
    [theirs], [ours] = (list(folder.glob("lib/*/site-packages")) for folder in (home, package))
    for name in _OUR_FILES:
        (theirs / name).unlink(missing_ok=True)
        (theirs / name).symlink_to(ours / name)
