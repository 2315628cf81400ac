"""Cut a metre-long lettered sign for a 250 x 210 mm bed.

    python examples/demo.py FOLDER

writes sign.blend, sign.png and one STL a piece into the folder.
"""

import sys
from pathlib import Path

import bpy
import shapely
from shapely import Polygon

import small_pieces

MM = 0.001


def add_sign() -> None:
    """Letters standing in a frame: a text object and a curve, left selected."""
    bpy.ops.object.text_add()
    letters = bpy.context.object
    letters.name, letters.data.body = "Letters", "BAKERY"
    letters.data.offset, letters.data.space_character = 0.008, 1.04
    bpy.context.view_layer.update()
    (left, bottom, _), (right, top, _) = letters.bound_box[0], letters.bound_box[6]
    letters.scale = (780 * MM / (right - left), 216 * MM / (top - bottom), 1)
    letters.location = (-(left + right) / 2 * letters.scale.x, -(bottom + top) / 2 * letters.scale.y, 0)

    arch = shapely.Point(0, -275).buffer(500, 64) & shapely.box(-500, 0, 500, 500)
    plate = shapely.box(-430, -70, 430, 70).buffer(70) | arch
    window = shapely.box(-405, -70, 405, 70).buffer(25)
    screw_holes = shapely.MultiPoint([(-465, 0), (465, 0)]).buffer(6)
    frame = add_curve("Sign", plate - window - screw_holes)
    frame.select_set(True)
    bpy.context.view_layer.objects.active = frame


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


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    small_pieces.register()
    add_sign()
    bpy.ops.small_pieces.partition(
        bound="ROTATED_BOX", width=250 * MM, height=210 * MM, thickness=6 * MM, joint="DOVETAIL", labels=True
    )
    cut = bpy.context.object.small_pieces.cut.small_pieces
    bpy.ops.small_pieces.export(directory=str(folder), format="STL", overwrite=True)
    cut.explode = 0.06
    add_studio()
    bpy.context.scene.render.filepath = str(folder / "sign.png")
    bpy.ops.render.render(write_still=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "sign.blend"))
    print(f"{cut.summary}. Open {folder / 'sign.png'} or {folder / 'sign.blend'}")
    small_pieces.unregister()


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "out").resolve())
