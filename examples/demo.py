"""Cut a metre-long sign with raised letters in a second colour, for a Prusa XL.

    python examples/demo.py FOLDER

writes sign.blend, sign.png and one 3MF file a bed into the folder.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import bpy
import shapely
from shapely import Polygon

import small_pieces

MM = 0.001
BOARD, LETTERS = 6 * MM, 5 * MM


def add_sign() -> None:
    """A board with two lines of letters on it, all left selected."""
    arch = shapely.Point(0, -325).buffer(520, 64) & shapely.box(-500, 0, 500, 500)
    plate = shapely.box(-450, -85, 450, 75).buffer(50) | arch
    screw_holes = shapely.MultiPoint([(-468, -5), (468, -5)]).buffer(5)
    board = add_curve("Sign", plate - screw_holes)
    board.data.extrude, board.location.z = BOARD / 2, BOARD / 2
    board.data.materials.append(colour("Green", (0.02, 0.13, 0.09)))
    cream = colour("Cream", (0.9, 0.78, 0.5))
    lines = [add_letters("BAKERY", 820 * MM, -45 * MM), add_letters("DAILY", 230 * MM, 115 * MM)]
    for letters in lines:
        letters.data.materials.append(cream)
    for obj in (board, *lines):
        obj.select_set(True)
    bpy.context.view_layer.objects.active = board


def add_letters(text: str, width: float, bottom: float) -> bpy.types.Object:
    bpy.ops.object.text_add(location=(0, bottom - 40 * MM, BOARD + LETTERS / 2))
    letters = bpy.context.object
    letters.name, letters.data.body, letters.data.align_x = text.title(), text, "CENTER"
    letters.data.offset, letters.data.space_character, letters.data.extrude = 0.012, 1.25, LETTERS / 2
    bpy.context.view_layer.update()
    letters.scale.xy = [width / letters.dimensions.x] * 2
    return letters


def colour(name: str, linear: tuple[float, float, float]) -> bpy.types.Material:
    material = bpy.data.materials.new(name)
    material.diffuse_color = (*linear, 1)
    for node in material.node_tree.nodes if material.node_tree else ():
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = material.diffuse_color
    return material


def add_curve(name: str, millimetres: Polygon) -> bpy.types.Object:
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions, curve.fill_mode = "2D", "BOTH"
    for ring in shapely.get_rings(millimetres):
        spline = curve.splines.new("POLY")
        spline.use_cyclic_u = True
        spline.points.add(len(ring.coords) - 2)
        for point, (x, y) in zip(spline.points, ring.coords[:-1], strict=True):
            point.co = (x * MM, y * MM, 0, 1)
    obj = bpy.data.objects.new(name, curve)
    bpy.context.collection.objects.link(obj)
    return obj


def add_studio() -> None:
    """A camera above the sign, and a light."""
    scene = bpy.context.scene
    bpy.ops.object.light_add(type="SUN", location=(0, 0, 2), rotation=(0.25, -0.45, 0))
    bpy.context.object.data.energy = 3.6
    bpy.ops.object.camera_add(location=(0, -0.805, 2), rotation=(0.4, 0, 0))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 1.12
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 12, False
    scene.render.film_transparent, scene.render.dither_intensity = True, 0
    scene.render.resolution_x, scene.render.resolution_y = 1400, 500
    scene.view_settings.view_transform = "Standard"


@contextmanager
def silenced() -> Iterator[None]:
    """Blender writes its render log straight to the terminal."""
    terminal = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(terminal, 1)
        os.close(terminal)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    small_pieces.register()
    add_sign()
    bpy.ops.small_pieces.partition(machine="Prusa XL", goal="TIDY", joint="DOVETAIL", labels=True, nest=True)
    cut = bpy.context.object.small_pieces.cut.small_pieces
    bpy.ops.small_pieces.export(directory=str(folder), format="THREE_MF", nest=True, overwrite=True)
    cut.explode = 0.06
    add_studio()
    bpy.context.scene.render.filepath = str(folder / "sign.png")
    with silenced():
        bpy.ops.render.render(write_still=True)
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "sign.blend"))
    print(f"{cut.summary}. Open {folder / 'sign.png'} or {folder / 'sign.blend'}")
    small_pieces.unregister()


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "out").resolve())
