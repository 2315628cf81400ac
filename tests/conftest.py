import os
import tempfile

import pytest

import small_pieces

# Set before bpy is imported, so that no test reads or writes the user's own Blender settings.
_resources = tempfile.TemporaryDirectory(prefix="small-pieces-tests-")
os.environ["BLENDER_USER_RESOURCES"] = _resources.name


@pytest.fixture(scope="session")
def _registered():
    import bpy

    small_pieces.register()
    yield bpy
    small_pieces.unregister()


@pytest.fixture
def blender(_registered):
    """Real `bpy` with an empty scene in metres and Small Pieces registered."""
    _registered.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return _registered
