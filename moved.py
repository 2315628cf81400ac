"""Keeps the import paths of earlier releases working where a module has moved."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


def _into(old: str, new: str, names: str) -> dict[str, str]:
    return {f"{old}.{name}": f"{new}.{name}" for name in names.split()}


# Released path: present path. The modules of a package move with it.
MOVED = {
    **_into("engine", "engine.basics", "errors limits steps tolerances"),
    **_into("engine", "engine.partitioning", "check delivery workspace"),
    **_into("engine.fabrication", "engine.fabrication.joints", "clearance groups joiner profiles room sites"),
    **_into("engine.formats", "engine.formats.writing", "assembly_map cut_svg drawing dxf exporting files"),
    **_into("engine.formats", "engine.formats.writing", "names parts_list pieces stl three_mf"),
    **_into("scene", "scene.results", "colours cuts export layout records stored_bounds"),
    **_into("scene", "scene.settings", "properties rules"),
    **_into("scene", "scene.preview", "forecast measures"),
    "engine.counting": "engine.partitioning.by_count",
    "engine.fabrication.digits": "engine.fabrication.labels.digits",
    "engine.fabrication.placing": "engine.machines.placing",
    "engine.fabrication.wording": "engine.basics.wording",
    "engine.formats.svg_reading": "engine.formats.reading.svg",
    "engine.search.cutting": "engine.search.context",
    "engine.search.model.outline": "engine.search.model.contour",
    "scene.wording": "engine.basics.wording",
    "engine.search.model.graph": "engine.geometry.graph",
    "engine.options": "engine.basics.arguments",
    "scene.importing": "scene.drawings.importing",
    "scene.machines": "scene.settings.presets",
    "scene.options": "scene.settings.choices",
    "scene.pieces": "scene.results.making",
    "scene.targets": "scene.jobs.targets",
}


class MovedModules(MetaPathFinder, Loader):
    """Answers an import of a released path with the present module itself. It loads nothing before that."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        for old, new in MOVED.items():
            if f"{name}.".startswith(prefix := f"{__package__}.{old}."):
                present = f"{__package__}.{new}{name[len(prefix) - 1 :]}"
                return ModuleSpec(name, self, loader_state=present)
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None, "`find_spec` made one"
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.loader_state)


def install() -> None:
    """It goes first: the usual search would load a second copy of a module in a moved package."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if type(finder).__module__ != __name__]
    sys.meta_path.insert(0, MovedModules())
