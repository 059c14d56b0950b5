"""Puts our grounder in clingo's place in a Python process below the launcher, as soon as that imports clingo.

`asp_ground_children.pth` imports this at the start of each such process. Most have no use for clingo, so it
stands outside the package, whose import takes time.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from typing import Any


class _Watcher:
    """A finder that finds nothing itself. `asp_ground` imports clingo, and must then be complete first."""

    def __init__(self) -> None:
        self._is_searching = False

    def find_spec(self, name: str, _path: Sequence[str] | None, _target: object = None) -> ModuleSpec | None:
        if name not in ("clingo", "asp_ground") or self._is_searching:
            return None
        from importlib.util import find_spec

        self._is_searching = True
        try:
            spec = find_spec(name)
        finally:
            self._is_searching = False
        if spec and spec.loader:
            spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec


class _Loader:
    def __init__(self, plain: Any) -> None:  # noqa: ANN401
        self._plain = plain

    def __getattr__(self, name: str) -> object:
        return getattr(self._plain, name)

    def exec_module(self, module: Any) -> None:  # noqa: ANN401
        module.__loader__ = module.__spec__.loader = self._plain
        sys.meta_path[:] = [finder for finder in sys.meta_path if not isinstance(finder, _Watcher)]
        self._plain.exec_module(module)
        from asp_ground._launcher import follow

        follow()


sys.meta_path.insert(0, _Watcher())
