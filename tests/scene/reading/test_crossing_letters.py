"""Raised letters whose outlines cross: Blender's own mesh of them has no clear inside."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from forms import converted, read, text
from scenes import snapshot
from test_blender_solids import block

pytestmark = pytest.mark.usefixtures("blender")

# Blender's interface font, like most variable fonts, draws a letter as strokes that overlap.
STYLES = [("Inter", 0), ("Inter", 0.02), (None, 0.012), (None, 0.03)]


def lettering(font, offset):
    """Letters that stand 0.05 out of a board, and the area and length of their flat outline."""
    letters = text("BAKE & 48")
    if font:
        folder = Path(bpy.utils.system_resource("DATAFILES", path="fonts"))
        letters.data.font = bpy.data.fonts.load(str(folder / f"{font}.woff2"))
    letters.data.offset, letters.data.extrude = offset, 0.05
    return letters, block((6, 2, 0.1), (2.5, 0.3, -0.05)), read(letters).shape


def folded_area(solid):
    """How much of the board's top faces down: a surface that passes through itself leaves such folds."""
    mesh = solid.surface
    on_top = np.abs(mesh.vertices[mesh.triangles, 2] - 0.1).max(axis=1) < 1e-5
    return mesh.areas[on_top & (mesh.normals[:, 2] < 0)].sum()


@pytest.mark.parametrize("font, offset", STYLES)
def test_text_is_as_its_flat_outline(font, offset):
    letters, board, flat = lettering(font, offset)
    before = snapshot()
    outline = read(board, letters)
    assert outline.warnings == () and snapshot() == before
    assert outline.solid.volume - 1.2 == pytest.approx(0.05 * flat.area, rel=1e-3)


@pytest.mark.parametrize("font, offset", STYLES)
def test_text_that_is_a_mesh_by_now_is_rebuilt_with_a_warning(font, offset):
    letters, board, flat = lettering(font, offset)
    bpy.context.view_layer.update()
    outline = read(board, converted(letters))
    assert "filled anew" in outline.warnings[0]
    assert outline.solid.volume - 1.2 == pytest.approx(0.05 * flat.area, rel=2e-3)


@pytest.mark.parametrize("font, offset", [*STYLES[::2], (None, 0)])
@pytest.mark.parametrize("mode", ["ROUND", "PROFILE"])
def test_a_bevel_never_passes_through_itself(font, offset, mode):
    letters, board, flat = lettering(font, offset)
    letters.data.bevel_depth, letters.data.bevel_mode, letters.data.bevel_resolution = 0.02, mode, 2
    letters.data.materials.append(bpy.data.materials.new("Gold"))
    solid = read(board, letters).solid
    widest = flat.buffer(0.02, join_style="mitre").area
    assert 0.05 * widest + 0.02 * flat.area < solid.volume - 1.2 < 0.07 * widest
    assert solid.height == pytest.approx(0.17) and folded_area(solid) < 1e-9
    assert [material.name for material in solid.materials] == ["", "Gold"]
    assert solid.appearance.smooth.any()
