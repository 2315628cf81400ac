import struct

import numpy as np
import pytest
import trimesh
from mesh_files import BOARD, BOSS, SIGN, block, by_material, mesh_xml, model, package, written
from shapely import Polygon
from shapely.affinity import rotate

from small_pieces.engine import AlignedBox, PartitionError
from small_pieces.engine.fabrication import flat_mesh, solid
from small_pieces.engine.formats.reading.meshes import read_objects, read_solid, three_mf_parts
from small_pieces.engine.job import Job, Settings, read_design
from small_pieces.engine.machines import Machine
from small_pieces.engine.solids import make_solid


@pytest.mark.parametrize("kind", ["stl", "stl_ascii", "obj"])
def test_a_sign_in_each_plain_format(tmp_path, kind):
    found = read_solid(written(tmp_path, f"sign.{kind[:3].upper()}", SIGN.export(file_type=kind)))
    assert (found.solid.volume, found.thickness, found.warnings) == (pytest.approx(8300), 5, ())
    assert found.shape.bounds == (0, 0, 100, 40)


def test_a_binary_stl_that_begins_like_text(tmp_path):
    path = written(tmp_path, "sign.stl", b"solid" + SIGN.export(file_type="stl")[5:] + b"\n")
    assert read_solid(path).solid.volume == pytest.approx(8300)


@pytest.mark.parametrize("count", [0, 12, 23])
def test_an_stl_whose_header_counts_too_few_triangles_loses_nothing(tmp_path, count):
    data = SIGN.export(file_type="stl")
    found = read_solid(written(tmp_path, "sign.stl", data[:80] + count.to_bytes(4, "little") + data[84:]))
    assert (found.solid.volume, found.warnings) == (pytest.approx(8300), ())


@pytest.mark.parametrize("padding", [bytes(170), b"Made by some program. " * 9, b"\xff" * 100])
def test_what_follows_the_triangles_of_an_stl_is_ignored(tmp_path, padding):
    found = read_solid(written(tmp_path, "sign.stl", SIGN.export(file_type="stl") + padding))
    assert (found.solid.volume, found.warnings) == (pytest.approx(8300), ())


def test_an_stl_on_one_line(tmp_path):
    text = " ".join(SIGN.export(file_type="stl_ascii").replace("solid", "solid my vertex a b c", 1).split())
    assert read_solid(written(tmp_path, "sign.stl", text)).solid.volume == pytest.approx(8300)


def test_size_units_and_up(tmp_path):
    path = written(tmp_path, "sign.stl", SIGN.export(file_type="stl"))
    assert read_solid(path, units="in").thickness == pytest.approx(127)
    assert read_solid(path, size=600, units="in").shape.bounds == pytest.approx((0, 0, 600, 240))
    upright = read_solid(path, up="-y")
    assert (upright.thickness, upright.lying) == (40, "It lies on its +Y side, with -Y up.")


def test_a_plain_plate_and_a_flat_mesh_are_outlines(tmp_path):
    plate = read_solid(written(tmp_path, "plate.stl", BOARD.export(file_type="stl")))
    assert (plate.solid, plate.thickness, plate.shape.area) == (None, 2, 4000)
    ell = "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf -5 -4 -3 -2 -1 -6\nf 1 2 3 4 5 6"
    flat = read_solid(written(tmp_path, "ell.obj", ell), units="cm")
    assert (flat.solid, flat.thickness, flat.shape.area) == (None, 0, pytest.approx(300))


def test_the_base_of_a_surface_is_in_millimetres_at_any_size(tmp_path):
    fold = written(tmp_path, "fold.obj", "v 0 0 0\nv 1 0 0.3\nv 1 1 0\nv 0 1 0\nf 1 2 3 4")
    assert read_solid(fold, size=500, thickness=3).solid.volume == pytest.approx(500**2 * (3 + 25))


def test_obj_materials(tmp_path):
    lines = ["mtllib my sign.mtl", *("v {} {} {}".format(*vertex) for vertex in SIGN.vertices)]
    for name, faces in (("White", SIGN.faces[:12]), ("Red", SIGN.faces[12:])):
        lines += [f"usemtl {name}", *("f {}/1/1 {}//1 {}".format(*face + 1) for face in faces)]
    path = written(tmp_path, "sign.obj", "\n".join(lines))
    assert "my sign.mtl" in read_solid(path).warnings[0]
    written(tmp_path, "my sign.mtl", "newmtl White\nKd 1 1 1\nnewmtl Red\nKd 1 0 0")
    assert by_material(read_solid(path).solid) == pytest.approx(
        {("White", "#ffffff"): 8000, ("Red", "#ff0000"): 300}
    )


def test_3mf_components_transforms_units_and_materials(tmp_path):
    resources = f"""<basematerials id="9"><base name="White" displaycolor="#FFFFFFFF"/>
    <base name="Red" displaycolor="#FF0000"/></basematerials>
    <object id="2" pid="9" pindex="0">{mesh_xml(BOARD)}</object>
    <object id="3" pid="9" pindex="1">{mesh_xml(BOSS)}</object>
    <object id="1"><components><component objectid="2"/><component objectid="3"/>
    <component objectid="3" transform="-1 0 0 0 1 0 0 0 1 100 0 0"/></components></object>"""
    item = '<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 7 7 7"/>'
    found = read_solid(package(tmp_path, model(resources, item, "centimeter")))
    assert found.shape.bounds == pytest.approx((0, 0, 400, 1000))
    assert by_material(found.solid) == pytest.approx({("White", "#ffffff"): 8e6, ("Red", "#ff0000"): 6e5})


def test_a_bambu_studio_project(tmp_path):
    blocker = trimesh.creation.box(bounds=[(0, 0, 0), (200, 200, 200)])
    objects = "".join(
        f'<object id="{n}">{mesh_xml(m)}</object>' for n, m in enumerate([BOARD, BOSS, blocker], 2)
    )
    links = "".join(f'<component p:path="/3D/Objects/object_1.model" objectid="{n}"/>' for n in (2, 3, 4))
    more = {
        "3D/Objects/object_1.model": model(objects, ""),
        "Metadata/project_settings.config": '{"filament_colour": [\n"#FFFFFF",\n"#FF0000"\n]}',
        "Metadata/model_settings.config": """<config><object id="1"><metadata key="extruder" value="1"/>
        <part id="2" subtype="normal_part"/>
        <part id="3" subtype="normal_part"><metadata key="extruder" value="2"/></part>
        <part id="4" subtype="modifier_part"><metadata key="name" value="Infill"/></part>
        </object></config>""",
    }
    found = read_solid(
        package(tmp_path, model(f'<object id="1"><components>{links}</components></object>'), more)
    )
    assert by_material(found.solid) == pytest.approx(
        {("Filament 1", "#ffffff"): 8000, ("Filament 2", "#ff0000"): 300}
    )
    assert '"Infill"' in found.warnings[0]


def test_a_prusaslicer_project(tmp_path):
    more = {
        "Metadata/Slic3r_PE_model.config": """<config><object id="1">
        <volume firstid="0" lastid="11"><metadata key="extruder" value="1"/></volume>
        <volume firstid="12" lastid="23"><metadata key="extruder" value="2"/></volume></object></config>"""
    }
    found = read_solid(package(tmp_path, model(f'<object id="1">{mesh_xml(SIGN)}</object>'), more))
    assert by_material(found.solid) == pytest.approx({("Filament 1", None): 8000, ("Filament 2", None): 300})


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("a.stl", b"", "not STL"),
        ("a.stl", SIGN.export(file_type="stl")[:-60], "ends before"),
        ("a.stl", SIGN.export(file_type="stl_ascii")[:-200], "ends before"),
        ("a.stl", bytes(84), "no faces"),
        ("a.obj", "v 0 0 0\nf 1 2 3", "vertex that is not there"),
        ("a.obj", "v 0 0 x\nf 1 1 1", "not a number"),
        ("a.obj", "v 0 0 nan\nv 0 1 0\nv 1 0 0\nf 1 2 3", "not a finite number"),
        ("a.obj", "v 0 0 0\nf 1 1 1", "no area"),
        ("a.3mf", "text", "not a whole 3MF"),
        ("a.step", "step", "STL, 3MF, OBJ"),
        ("a.ply", "ply", "not whole PLY"),
        ("a.ply", SIGN.export(file_type="ply")[:-5], "cut short"),
        ("a.ply", trimesh.PointCloud(SIGN.vertices).export(file_type="ply"), "only points"),
        ("a.glb", "text", "not glTF"),
        ("a.gltf", '{"extensionsRequired": ["KHR_draco_mesh_compression"]}', "without compression"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_files_are_refused(tmp_path, name, content, message):
    with pytest.raises(PartitionError, match=f'Cannot read "{name}".*{message}'):
        read_solid(written(tmp_path, name, content))


@pytest.mark.parametrize(
    "root, message",
    [
        (
            model('<object id="1"><components><component objectid="1"/></components></object>'),
            "contain themselves",
        ),
        (model(""), "object 1, which is not there"),
        (model('<object id="1"><vertex x="1"/></object>'), "lacks the attribute"),
        ('<!DOCTYPE model [<!ENTITY a "b">]><model/>', "entities"),
        (model("")[:-3], "cannot be read"),
        (model(" " * 5000), "larger than the limit"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_3mf_models_are_refused(tmp_path, monkeypatch, root, message):
    monkeypatch.setattr(three_mf_parts, "MAX_MESH_FILE_BYTES", 4000)
    with pytest.raises(PartitionError, match=message):
        read_solid(package(tmp_path, root))


@pytest.mark.parametrize("suffix", ["stl", "obj", "3mf", "ply", "glb"])
def test_damage_anywhere_gives_a_model_or_a_clear_error(tmp_path, suffix):
    if suffix == "3mf":
        whole = package(tmp_path, model(f'<object id="1">{mesh_xml(SIGN)}</object>')).read_bytes()
    else:
        whole = written(tmp_path, "whole", SIGN.export(file_type=suffix)).read_bytes()
    chance = np.random.default_rng(0)
    for _ in range(60):
        data = np.frombuffer(whole, np.uint8).copy()
        data[chance.integers(len(data), size=2)] = chance.choice(data, 2)
        try:
            assert read_solid(written(tmp_path, f"bad.{suffix}", data.tobytes()), thickness=1).shape.area > 0
        except PartitionError as error:
            assert str(error).startswith("Cannot read")


def test_obj_with_two_libraries_on_one_line_and_a_texture(tmp_path):
    lines = ["mtllib a.mtl b b.mtl", *("v {} {} {}".format(*vertex) for vertex in SIGN.vertices)]
    for name, faces in (("White", SIGN.faces[:12]), ("Red", SIGN.faces[12:])):
        lines += [f"usemtl {name}", *("f {} {} {}".format(*face + 1) for face in faces)]
    written(tmp_path, "a.mtl", "newmtl White\nKd 1 1 1\nmap_Kd wood.png")
    written(tmp_path, "b b.mtl", "newmtl Red\nKd 1 0 0")
    found = read_solid(written(tmp_path, "sign.obj", "\n".join(lines)))
    assert set(by_material(found.solid)) == {("White", "#ffffff"), ("Red", "#ff0000")}
    assert ["textures" in warning for warning in found.warnings] == [True]


@pytest.mark.parametrize("kind", ["obj", "ply", "glb", "in memory"])
def test_vertex_colours_become_materials(tmp_path, kind):
    sign = SIGN.copy()
    sign.visual.vertex_colors = [(255, 255, 255)] * 8 + [(255, 0, 0)] * 8
    source = sign if kind == "in memory" else written(tmp_path, f"sign.{kind}", sign.export(file_type=kind))
    assert by_material(read_solid(source, units="mm").solid) == pytest.approx(
        {("#ffffff", "#ffffff"): 8000, ("#ff0000", "#ff0000"): 300}
    )


def test_many_shades_become_a_few_colours_that_end_halfway():
    ball = trimesh.creation.icosphere(3, 50)
    noise = np.random.default_rng(0).integers(0, 20, (len(ball.vertices), 3))
    ball.visual.vertex_colors = (noise + 200 * (ball.vertices[:, :1] > 1) * (1, 0, 0)).astype(np.uint8)
    made = make_solid(ball)
    red = np.array([int(material.colour[1:3], 16) > 100 for material in made.materials])
    areas = np.bincount(red[made.appearance.material_of[made.surface.tags]], made.surface.areas)
    assert (len(red), made.volume) == (4, pytest.approx(ball.volume))
    assert areas[1] / ball.area == pytest.approx(0.47, abs=0.03)
    assert "reduced to 4 colours" in made.warnings[0]


def test_gltf_has_metres_y_up_nodes_and_linear_colours(tmp_path):
    scene, y_up = (
        trimesh.Scene(),
        np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1000]]) / 1000,
    )
    for name, mesh, colour in (("Board", BOARD, (55, 55, 55, 255)), ("Boss", BOSS, (255, 0, 0, 255))):
        paint = trimesh.visual.material.PBRMaterial(name, baseColorFactor=colour)
        visual = trimesh.visual.TextureVisuals(material=paint)
        scene.add_geometry(trimesh.Trimesh(mesh.vertices, mesh.faces, visual=visual), name, transform=y_up)
    for name, data in scene.export(file_type="gltf").items():
        written(tmp_path, name, data)
    found = read_solid(tmp_path / "model.gltf")
    assert by_material(found.solid) == pytest.approx({("Board", "#808080"): 8000, ("Boss", "#ff0000"): 300})
    ((name, boss),) = read_objects(tmp_path / "model.gltf", parts=["Boss"]).objects
    assert (name, boss.to_trimesh().bounds) == ("Boss", pytest.approx(BOSS.bounds))
    next(tmp_path.glob("*.bin")).unlink()
    with pytest.raises(PartitionError, match="not beside it"):
        read_solid(tmp_path / "model.gltf")


def test_the_materials_of_one_gltf_mesh_make_one_closed_body(tmp_path):
    ball, scene = trimesh.creation.icosphere(2, 0.05), trimesh.Scene()
    is_red = ball.triangles_center @ (1, 2, 3) > 0.02
    for name, faces in (("Red", is_red), ("Blue", ~is_red)):
        visual = trimesh.visual.TextureVisuals(material=trimesh.visual.material.PBRMaterial(name))
        scene.add_geometry(trimesh.Trimesh(ball.vertices, ball.faces[faces], visual=visual))

    def as_one_mesh(tree):
        primitives = [primitive for mesh in tree["meshes"] for primitive in mesh["primitives"]]
        tree.update(meshes=[{"primitives": primitives}], nodes=[{"mesh": 0}], scenes=[{"nodes": [0]}])

    data = trimesh.exchange.gltf.export_glb(scene, tree_postprocessor=as_one_mesh)
    found = read_solid(written(tmp_path, "ball.glb", data))
    assert (found.solid.volume, found.warnings) == (pytest.approx(ball.volume * 1e9), ())
    assert {material.name for material in found.solid.materials} == {"Red", "Blue"}


@pytest.mark.parametrize("kind", ["ascii", "binary_little_endian", "binary_big_endian"])
def test_ply_with_concave_faces_of_several_sizes_and_colours(tmp_path, kind):
    ring = np.roll(ELL.exterior.coords[:-1], -1, axis=0)
    walls = [[n, (n + 1) % 6, (n + 1) % 6 + 6, n + 6] for n in range(6)]
    faces = [([*range(6, 12)], 255), *((face, 0) for face in [[*range(6)][::-1], *walls])]
    rows = [("fdh", [x, y, z]) for z in (0, 3) for x, y in ring]
    rows += [(f"BB{len(face)}iBB", [red, len(face), *face, 0, 0]) for face, red in faces]
    header = f"""ply\r\nformat {kind} 1.0\ncomment made by hand\nelement vertex 12
    property float x\nproperty double y\nproperty short z\nelement face 8\nproperty uchar red
    property list uchar int vertex_indices\nproperty uchar green\nproperty uchar blue\nend_header\r\n"""
    body = b"".join(
        f"{' '.join(map(str, row))}\n".encode()
        if kind == "ascii"
        else struct.pack("<>"["big" in kind] + types, *row)
        for types, row in rows
    )
    made = read_solid(written(tmp_path, "ell.ply", header.encode() + body)).solid
    areas = np.bincount(made.appearance.material_of[made.surface.tags], made.surface.areas)
    shown = dict(zip((material.colour for material in made.materials), areas, strict=True))
    assert shown == pytest.approx({"#ff0000": ELL.area, "#000000": ELL.area + 3 * ELL.length})


@pytest.mark.parametrize("kind, factor, length", [("glb", 1, 100), ("stl", 0.001, 0.1)])
def test_an_unlikely_unit_is_doubted_unless_it_is_given(tmp_path, kind, factor, length):
    path = written(tmp_path, f"sign.{kind}", SIGN.copy().apply_scale(factor).export(file_type=kind))
    found = read_solid(path)
    assert found.solid.size == pytest.approx(length) and "Give its unit" in found.warnings[0]
    assert not read_solid(path, units="m").warnings and not read_solid(path, size=50).warnings


def test_a_job_takes_and_gives_meshes_of_trimesh():
    outcome = Job(read_design(SIGN), Machine(AlignedBox(60)), Settings()).run()
    pieces = [mesh.to_trimesh() for mesh in outcome.meshes]
    assert len(pieces) == 2 and sum(piece.volume for piece in pieces) == pytest.approx(SIGN.volume, rel=1e-4)


def test_size_is_the_longest_side_and_the_placement_leads_back(tmp_path):
    tower = trimesh.util.concatenate([block((5, 6, 7), (25, 36, 207)), block((25, 6, 7), (30, 16, 17))])
    found = read_solid(written(tmp_path, "tower.stl", tower.export(file_type="stl")), size=100, up="z")
    back = trimesh.transform_points(found.solid.surface.vertices, found.placement)
    assert np.array([back.min(axis=0), back.max(axis=0)]) == pytest.approx(tower.bounds / 2)


ELL = Polygon([(0, 0), (30, 0), (30, 10), (10, 10), (10, 50), (0, 50)])


@pytest.mark.parametrize(
    "kind, facing, levels, up",
    [
        ("obj", 1, (-1, 1), None),
        ("stl", 1, (0, 2), None),
        ("stl", 1, (-1, 1), "y"),
        ("stl", -1, (-1, 1), None),
        ("stl", 1, (5,), None),
        ("obj", -1, (5,), None),
    ],
)
def test_a_letter_that_faces_along_y_is_not_mirrored(tmp_path, kind, facing, levels, up):
    flat = solid(ELL, levels[1] - levels[0]) if levels[1:] else flat_mesh(ELL)
    x, y, z = (flat.vertices + flat.origin + (0, 0, levels[0])).T
    letter = trimesh.Trimesh(np.column_stack([x, facing * z, -facing * y]), flat.triangles)
    found = read_solid(written(tmp_path, f"ell.{kind}", letter.export(file_type=kind)), up=up)
    assert min(rotate(found.shape, turn).symmetric_difference(ELL).area for turn in (0, 180)) < 1e-3
    assert bool(found.warnings) == (kind == "stl" and facing < 0)
