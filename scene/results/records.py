"""What a .blend file remembers about a cut.

A cut is a collection of pieces. Links are ID pointers, never names, so they survive renaming.
"""

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from mathutils import Matrix, Vector

# Versions 2 and 3 only add fields, whose defaults read an older file rightly.
FORMAT_VERSION = 3


def _explode(record: "CutRecord", _context: bpy.types.Context) -> None:
    pieces = [] if record.laid_out else objects_of(record.id_data)
    places = [_middle(piece) for piece in pieces]
    own = [place for piece, place in zip(pieces, places, strict=True) if not piece.small_pieces.loose_name]
    middle = sum(own, Vector()) / max(len(own), 1)  # Dowels lie beside the model, and would pull it along.
    for piece, place in zip(pieces, places, strict=True):
        piece.delta_location = (place - middle) * record.explode


def _middle(piece: bpy.types.Object) -> Vector:
    """A piece that lies in place has its origin at its middle, on the plane. Others stand on theirs."""
    if not piece.small_pieces.placement:
        return piece.location.copy()
    inside = sum(map(Vector, piece.bound_box), Vector()) / 8
    return Matrix.LocRotScale(piece.location, piece.rotation_euler, piece.scale) @ inside


class SourceRecord(bpy.types.PropertyGroup):
    object: PointerProperty(type=bpy.types.Object)
    hide_render: BoolProperty(description="As it was before the cut")


class CutRecord(bpy.types.PropertyGroup):
    """`Collection.small_pieces`. Lengths are Blender units."""

    version: IntProperty(description="Format of this record; 0 on a collection that is no cut")
    sources: CollectionProperty(type=SourceRecord)
    title: StringProperty(description="Name of the shape when it was cut")
    bound: StringProperty(description="The size rule that every piece fits, as JSON; empty for areas")
    machine: StringProperty(description="The machine, as JSON; empty where only `bound` is known")
    avoid: PointerProperty(type=bpy.types.ID, description="The object or collection that seams kept out of")
    seams: PointerProperty(type=bpy.types.ID, description="The object or collection that seams followed")
    is_solid: BoolProperty(description="The shape was a solid with details, not a plain plate")
    in_height: BoolProperty(description="It was cut across its height too")
    spacing: FloatProperty(default=-1, description="Between nested pieces; negative where none was chosen")
    kerf: FloatProperty(description="The width of cut that nesting left room for")
    nested: BoolProperty(description="Nesting was asked for when it was cut")
    layout: StringProperty(description="Where nesting put the pieces and keys, as JSON in millimetres")
    nested_beds: StringProperty(description="While laid out nested: where each bed's origin is, as JSON")
    notes: StringProperty(description="How the shape was read, one sentence a line")
    rotation: FloatVectorProperty(size=3, description="The XYZ Euler angles that the pieces were given")
    thickness: FloatProperty()
    labels: BoolProperty()
    label_height: FloatProperty()
    label_depth: FloatProperty()
    label_side: StringProperty(description='"underside" or "top"')
    faces: StringProperty(description="The outline as JSON, where it came from faces selected in Edit Mode")
    summary: StringProperty()
    warnings: StringProperty(description="One warning a line")
    remedies: StringProperty(description="JSON: for a warning that offers them, the choices that mend it")
    glance: StringProperty(description="The counts of pieces and of beds, each on a line")
    details: StringProperty(description="The loose parts, and the pieces that are alike, each on a line")
    proofs: StringProperty(description="How far those counts can be from the fewest, one sentence a line")
    offer: StringProperty(description="What tidy seams would take, where the cut is not tidy")
    volume: FloatProperty(description="Of all that is made, for all copies, in cubic centimetres")
    choices: StringProperty(description="All settings that it was cut with, as JSON in millimetres")
    kept: StringProperty(description="The seams, joints and numbers that a later cut can keep, if any")
    source_state: StringProperty(description="A digest of the sources as they were cut")
    extras: StringProperty(description="JSON: copies, offcuts, parts to buy, and the order of assembly")
    project: StringProperty(description="The slicer project that the sources came from")
    editing: BoolProperty(description="Its seams are being edited")
    editor: PointerProperty(type=bpy.types.Object, description="The mesh whose edges are then the seams")
    section: StringProperty(description="Whose seams those are, where materials are cut apart")
    laid_out: BoolProperty()
    beds: PointerProperty(
        type=bpy.types.Object, description="The bed outlines, while the pieces are laid out"
    )
    explode: FloatProperty(
        name="Explode",
        description="Move the pieces apart to see the seams. Exports are not affected",
        min=0,
        soft_max=1,
        subtype="FACTOR",
        options=set(),
        update=_explode,
    )


class PieceRecord(bpy.types.PropertyGroup):
    """`Object.small_pieces`."""

    version: IntProperty(description="Format of this record; 0 on an object that is no piece")
    number: IntProperty(description="Place in reading order, from 1")
    cut: PointerProperty(type=bpy.types.Collection)
    neighbours: StringProperty(description="Numbers of the pieces that share a seam with it, between spaces")
    origin: FloatVectorProperty(size=2, description="Where its origin lies in the shape's plane, assembled")
    fingerprint: StringProperty(description="Digest of the piece as it was made, to tell later edits by")
    is_key: BoolProperty(
        description="It is a loose key, numbered among the keys; `neighbours` are what it joins"
    )
    features: StringProperty(description="Its marks, joints and pockets, as JSON")
    joined_to: StringProperty(description="Numbers of the pieces that a joint holds it to, between spaces")
    alike: IntProperty(description="Number of the first piece that is the same; 0 for that one")
    material: StringProperty(description="Its layer, where materials are cut apart")
    placement: StringProperty(description="JSON: the matrix from how it is made to its place in the shape")
    loose_name: StringProperty(description="For a dowel, which counts as a key: what its kind is called")
    locked: BoolProperty(description="It is made already, and no later cut may change it")
    changed: BoolProperty(description="It is new, or differs from the piece of its number in the cut before")
    project: StringProperty(description="For an imported object: what its slicer project says about printing")
    guided: CollectionProperty(type=SourceRecord, description="For a guide: the objects that it was added to")


class ColourRecord(bpy.types.PropertyGroup):
    """`Material.small_pieces`."""

    version: IntProperty(description="Format of this record; 0 on the user's own materials")
    colour: IntProperty(description="Its place in the palette; negative for a colour of a drawing")
    drawn: StringProperty(description="The name and the colour that the drawing gives it")


def is_piece(obj: bpy.types.Object) -> bool:
    return bool(obj.small_pieces.version) and obj.small_pieces.cut is not None


def objects_of(cut: bpy.types.Collection) -> list[bpy.types.Object]:
    """The cut's pieces and then its keys, by number, also those that were moved to another collection."""
    objects = [obj for obj in bpy.data.objects if obj.small_pieces.cut == cut]
    return sorted(objects, key=lambda obj: (obj.small_pieces.is_key, obj.small_pieces.number))


def pieces_of(cut: bpy.types.Collection) -> list[bpy.types.Object]:
    """The cut's pieces by number, without its keys."""
    return [obj for obj in objects_of(cut) if not obj.small_pieces.is_key]


def neighbours_of(piece: bpy.types.Object) -> tuple[int, ...]:
    return tuple(int(number) for number in piece.small_pieces.neighbours.split())


def sources_of(cut: bpy.types.Collection) -> list[bpy.types.Object]:
    """The objects that were cut, without those that have since been deleted."""
    objects = (source.object for source in cut.small_pieces.sources)
    return [obj for obj in objects if obj is not None and obj.users_collection]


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


CLASSES = (SourceRecord, CutRecord, PieceRecord, ColourRecord)
POINTERS = (
    (bpy.types.Collection, CutRecord),
    (bpy.types.Object, PieceRecord),
    (bpy.types.Material, ColourRecord),
)
