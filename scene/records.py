"""What a .blend file remembers about a cut.

A cut is a collection of pieces. Links are ID pointers, never names, so they survive renaming.
"""

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from mathutils import Matrix

FORMAT_VERSION = 1


class SourceRecord(bpy.types.PropertyGroup):
    object: PointerProperty(type=bpy.types.Object)


class CutRecord(bpy.types.PropertyGroup):
    """`Collection.small_pieces`. Lengths are Blender units."""

    version: IntProperty(description="Format of this record; 0 on a collection that is no cut")
    sources: CollectionProperty(type=SourceRecord)
    title: StringProperty(description="Name of the shape when it was cut")
    bound: StringProperty(description="The size rule that every piece fits, as JSON; empty for areas")
    thickness: FloatProperty()
    clearance: FloatProperty()
    labels: BoolProperty()
    summary: StringProperty()
    warnings: StringProperty(description="One warning a line")


class PieceRecord(bpy.types.PropertyGroup):
    """`Object.small_pieces`."""

    version: IntProperty(description="Format of this record; 0 on an object that is no piece")
    number: IntProperty(description="Place in reading order, from 1")
    cut: PointerProperty(type=bpy.types.Collection)
    fingerprint: StringProperty(description="Digest of the piece as it was made, to tell later edits by")


def is_piece(obj: bpy.types.Object) -> bool:
    return bool(obj.small_pieces.version) and obj.small_pieces.cut is not None


def pieces_of(cut: bpy.types.Collection) -> list[bpy.types.Object]:
    """The cut's pieces by number, also those that were moved to another collection."""
    pieces = [obj for obj in bpy.data.objects if obj.small_pieces.cut == cut]
    return sorted(pieces, key=lambda obj: obj.small_pieces.number)


def assembled_matrix(piece: bpy.types.Object) -> Matrix:
    """The world matrix without the delta transform, which exploding and laying out use."""
    if piece.rotation_mode == "QUATERNION":
        rotation = piece.rotation_quaternion.normalized()
    elif piece.rotation_mode == "AXIS_ANGLE":
        rotation = Matrix.Rotation(piece.rotation_axis_angle[0], 3, piece.rotation_axis_angle[1:])
    else:
        rotation = piece.rotation_euler
    local = Matrix.LocRotScale(piece.location, rotation, piece.scale)
    return piece.parent.matrix_world @ piece.matrix_parent_inverse @ local if piece.parent else local


CLASSES = (SourceRecord, CutRecord, PieceRecord)
POINTERS = ((bpy.types.Collection, CutRecord), (bpy.types.Object, PieceRecord))
