"""Run by the install test, in a Blender that has nothing of ours: ZIP FOLDER."""

import importlib.util
import sys
from pathlib import Path

import bpy

archive, folder = sys.argv[1:]
BUNDLED = ("shapely", "svgelements", "manifold3d", "ezdxf", "fontTools", "pyparsing")
MODULE = "bl_ext.user_default.small_pieces"
assert not any(map(importlib.util.find_spec, (*BUNDLED, "small_pieces")))

bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
assert not any(name in sys.modules for name in BUNDLED), "enabling must not wait for the geometry libraries"
bpy.ops.preferences.addon_disable(module=MODULE)
assert not dir(bpy.ops.small_pieces)
bpy.ops.preferences.addon_enable(module=MODULE)

bpy.ops.object.select_all(action="DESELECT")
bpy.ops.small_pieces.import_svg(filepath=f"{folder}/panel.svg")
bpy.ops.small_pieces.partition(width=0.25, effort="DRAFT", thickness=0.004, joint="DOVETAIL", labels=True)
for kind in ("STL", "THREE_MF", "SVG", "DXF"):
    bpy.ops.small_pieces.export(directory=f"{folder}/{kind}", format=kind)

libraries = {name: importlib.import_module(name) for name in BUNDLED}
for library in libraries.values():
    assert library.__file__.startswith(bpy.utils.user_resource("EXTENSIONS")), library
cube = libraries["manifold3d"].Manifold.cube
assert len((cube((2, 2, 2)) - cube((1, 1, 1))).to_mesh().vert_properties) == 14
reading = importlib.import_module(f"{MODULE}.engine.formats.reading")
assert reading.read_drawing(next(Path(folder).glob("DXF/*.dxf"))).shape.area > 0
meshes = importlib.import_module(f"{MODULE}.engine.formats.reading.meshes")
assert abs(meshes.read_solid(next(Path(folder).glob("STL/*.stl"))).thickness - 4) < 1e-3
assert libraries["ezdxf"].options.use_c_ext
print("installed and used")
