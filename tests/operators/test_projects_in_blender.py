"""From a slicer project through Blender, and back."""

import json
import re
import zipfile

import pytest
import trimesh
from mesh_files import BOARD, SIGN, block, mesh_xml, model, package
from scenes import cut, record, reopen, snapshot, solid_volume

SETTINGS = json.dumps(
    {"filament_colour": ["#FFFFFF", "#FF0000"], "printable_area": ["0x0", "256x0", "256x256", "0x256"]}
)
PAUSE = """<custom_gcodes_per_layer><plate><plate_info id="1"/>
<layer top_z="2.2" type="1" extruder="1" color="" extra="Magnets"/></plate></custom_gcodes_per_layer>"""
P1S = {"machine": "P1S", "bound": "ROTATED_BOX", "nest": True}


def project(folder, *parts, more=()):
    """One object of parts that are each a mesh, a role and a filament."""
    meshes = "".join(f'<object id="{n}">{mesh_xml(part[0])}</object>' for n, part in enumerate(parts, 2))
    links = "".join(f'<component objectid="{n + 2}"/>' for n in range(len(parts)))
    entries = "".join(
        f'<part id="{n}" subtype="{role}_part"><metadata key="extruder" value="{filament}"/></part>'
        for n, (_, role, filament) in enumerate(parts, 2)
    )
    files = {
        "Metadata/model_settings.config": f'<config><object id="1">{entries}</object></config>',
        "Metadata/project_settings.config": SETTINGS,
    }
    root = model(f'{meshes}<object id="1"><components>{links}</components></object>')
    return str(package(folder, root, files | dict(more)))


def exported(blender, folder, **arguments):
    """The texts in the only 3MF file, by their names."""
    blender.ops.small_pieces.export(directory=str(folder / "out"), format="THREE_MF", nest=True, **arguments)
    (file,) = (folder / "out").glob("*.3mf")
    with zipfile.ZipFile(file) as archive:
        return {name.rpartition("/")[2]: archive.read(name).decode() for name in archive.namelist()}


def filaments(texts):
    return set(re.findall(r'"extruder" value="(\d)', texts["model_settings.config"]))


def test_negative_parts_filaments_and_settings_come_through(blender, tmp_path):
    parts = (BOARD, "normal", 1), (block((5, 5, 1), (15, 15, 3)), "negative", 1)
    path = project(tmp_path, *parts, (block((50, 10, 2), (60, 20, 4)), "normal", 2))
    blender.ops.small_pieces.import_model(filepath=path, size=0.3)
    reopen(tmp_path)
    assert 1e9 * sum(map(solid_volume, cut(**P1S))) == pytest.approx(27 * 8100, rel=1e-5)
    texts = exported(blender, tmp_path, one_project=True)
    assert filaments(texts) == {"1", "2"}
    assert json.loads(texts["project_settings.config"])["filament_colour"] == ["#FFFFFF", "#FF0000"]


def test_laid_out_beds_keep_their_room_for_the_tower(blender, tmp_path):
    path = project(tmp_path, (BOARD, "normal", 1), (block((50, 10, 2), (60, 20, 4)), "normal", 2))
    blender.ops.small_pieces.import_model(filepath=path)
    found = record(cut(**P1S)[0])
    towers = json.loads(found.layout)["towers"]
    blender.ops.small_pieces.lay_out()
    assert all(towers) and len(json.loads(found.layout)["towers"]) == len(towers) == 1
    assert len(found.beds.data.edges) == 4 + 4 + 4  # The bed, its excluded corner and the tower.


def test_a_plain_plate_keeps_its_filament(blender, tmp_path):
    blender.ops.small_pieces.import_model(filepath=project(tmp_path, (BOARD, "normal", 2)))
    cut(**P1S)
    assert filaments(exported(blender, tmp_path)) == {"2"}


def test_a_pause_stays_at_its_place_in_a_scaled_model(blender, tmp_path):
    path = project(tmp_path, (SIGN, "normal", 1), more={"Metadata/custom_gcode_per_layer.xml": PAUSE})
    blender.ops.small_pieces.import_model(filepath=path)
    blender.context.object.scale, blender.context.object.location = (2, 2, 2), (1, 2, 3)
    with pytest.raises(RuntimeError, match="pauses at a height"):
        cut(**P1S, up="X")
    cut(**P1S)
    assert 'top_z="4.2"' in exported(blender, tmp_path)["custom_gcode_per_layer.xml"]


def test_one_project_needs_settings_and_takes_them_from_a_file(blender, tmp_path):
    blender.ops.mesh.primitive_plane_add(size=0.4)
    cut(**P1S, thickness=0.003)
    with pytest.raises(RuntimeError, match="needs a slicer's settings"):
        exported(blender, tmp_path, one_project=True)
    texts = exported(blender, tmp_path, project=project(tmp_path, (BOARD, "normal", 1)))
    assert texts["model_settings.config"].count("<plate>") == 4


@pytest.mark.parametrize("suffix", ["glb", "ply"])
def test_colours_arrive_as_materials(blender, tmp_path, suffix):
    board, boss = BOARD.copy(), block((10, 10, 2), (20, 20, 5))
    board.visual.vertex_colors, boss.visual.vertex_colors = (255, 0, 0, 255), (0, 0, 255, 255)
    trimesh.util.concatenate([board, boss]).export(path := tmp_path / f"sign.{suffix}")
    blender.ops.small_pieces.import_model(filepath=str(path), units="MM")
    (piece,) = cut(**P1S)
    colours = sorted(material.diffuse_color[:3] for material in piece.data.materials)
    assert colours == [pytest.approx(colour, abs=1e-4) for colour in ((0, 0, 1), (1, 0, 0))]


def test_a_file_that_cannot_be_read_adds_nothing(blender, tmp_path):
    before = snapshot()
    with pytest.raises(RuntimeError, match="Sky"):
        blender.ops.small_pieces.import_model(filepath=project(tmp_path, (BOARD, "normal", 1)), part="Sky")
    assert snapshot() == before
