"""Puts off work on a module until somebody imports it. Most processes never do, and an import takes time.

It stands outside the package, since `asp_ground_children.pth` needs it in each process below the launcher.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from importlib.machinery import ModuleSpec
    from typing import Any


def after_import(names: list[str], action: "Callable[[], None]") -> None:
    """Acts once: now if one of the modules is there, or else when the first to be imported is complete."""
    if any(name in sys.modules for name in names):
        action()
    else:
        sys.meta_path.insert(0, _Watcher(names, action))


def follow_launcher() -> None:
    def follow() -> None:
        from asp_ground import _launcher

        _launcher.follow()

    # The second imports the first, and must then be complete before it is used.
    after_import(["clingo", "asp_ground"], follow)


class _Watcher:
    """A finder that lets the others find."""

    def __init__(self, names: list[str], action: "Callable[[], None]") -> None:
        self._names, self.action = names, action

    def find_spec(self, name: str, path: "Any", target: "Any" = None) -> "ModuleSpec | None":  # noqa: ANN401
        if name not in self._names:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if spec := hasattr(finder, "find_spec") and finder.find_spec(name, path, target):
                spec.loader = spec.loader and _Loader(spec.loader, self)  # type: ignore[assignment]
                return spec
        return None


class _Loader:
    def __init__(self, plain: "Any", watcher: _Watcher) -> None:  # noqa: ANN401
        self._plain, self._watcher = plain, watcher

    def __getattr__(self, name: str) -> object:
        return getattr(self._plain, name)

    def exec_module(self, module: "Any") -> None:  # noqa: ANN401
        module.__loader__ = module.__spec__.loader = self._plain
        is_first = self._watcher in sys.meta_path
        if is_first:
            sys.meta_path.remove(self._watcher)
        self._plain.exec_module(module)
        if is_first:
            self._watcher.action()
