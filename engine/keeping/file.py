"""Kept cuts as JSON. Outlines are packed, since they must come back to the last bit."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely
from shapely import GeometryCollection
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..fabrication import Joints, Label, Labels
from ..fabrication.joints.profiles import profile_of
from ..fabrication.joints.sites import Site
from ..fabrication.parts import Blueprint, Hole
from .kept import KeptCut, KeptPiece

KEPT_FILE = "kept-cut.json"

# Joints are stored by their measures. A release that draws them otherwise must raise the version.
_FORMAT, _VERSION = "Small Pieces kept cut", 1

_PLAIN = ("highest", "lower_bound", "proved_for", "tidy", "plan")


def write_kept(cuts: Mapping[str, KeptCut]) -> str:
    """The cuts of a job's sections, by name, as one text."""
    sections = [_section(name, cut) for name, cut in cuts.items()]
    whole = {"format": _FORMAT, "version": _VERSION, "checksum": _checksum(sections), "sections": sections}
    return json.dumps(whole, separators=(",", ":"))


def read_kept(text: str | bytes) -> dict[str, KeptCut]:
    """What `write_kept` was given. Raises if the text is damaged, or from a later release."""
    try:
        whole = json.loads(text)
        if whole["format"] == _FORMAT and whole["version"] > _VERSION:
            raise PartitionError("The kept cut is from a later release. Update Small Pieces, or cut afresh.")
        if whole["format"] == _FORMAT and whole["checksum"] == _checksum(whole["sections"]):
            return {section["name"]: _cut(section) for section in whole["sections"]}
    except PartitionError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError, zlib.error, GEOSException):
        pass  # Each of these says that the text is not what `write_kept` wrote.
    raise PartitionError("The kept cut is damaged. Use the file of another export, or cut afresh.")


def _checksum(sections: object) -> int:
    return zlib.crc32(json.dumps(sections).encode())


def _section(name: str, cut: KeptCut) -> dict[str, Any]:
    return {
        "name": name,
        **{field: getattr(cut, field) for field in _PLAIN},
        "locked": sorted(cut.locked),
        "zones": _packed(cut.crossings, cut.landmarks),
        "fingerprints": list(cut.fingerprints.items()),
        "pieces": [_record(piece) for piece in cut.pieces],
    }


def _cut(section: dict[str, Any]) -> KeptCut:
    crossings, landmarks = _unpacked(section["zones"])
    return KeptCut(
        tuple(map(_piece, section["pieces"])),
        dict(section["fingerprints"]),
        locked=frozenset(section["locked"]),
        crossings=crossings,
        landmarks=landmarks,
        **{field: section[field] for field in _PLAIN},
    )


def _record(piece: KeptPiece) -> dict[str, Any]:
    made = piece.blueprint
    settings = {"joints": made.joints, "labels": made.labels, "label": piece.label}
    return {
        "number": piece.number,
        **{name: value and asdict(value) for name, value in settings.items()},
        "outlines": _packed(made.piece, made.outline, piece.joint_area),
        "sites": [_row(site) for site in made.sites],
        "holes": made.holes or (),
    }


def _piece(record: dict[str, Any]) -> KeptPiece:
    piece, outline, joint_area = _unpacked(record["outlines"])
    joints, labels, label = record["joints"], record["labels"], record["label"]
    sites = tuple(_site(*row) for row in record["sites"])
    holes = tuple(Hole(*row) for row in record["holes"])
    made = Blueprint(piece, outline, sites, joints and Joints(**joints), labels and Labels(**labels), holes)
    label = label and Label(**label | {"centre": tuple(label["centre"])})
    return KeptPiece(record["number"], made, label, joint_area)


def _row(site: Site) -> list[Any]:
    own = site.profile
    measures = [own.reach, *own.walls, own.setback, own.depth]
    return [
        site.giver,
        site.receiver,
        list(vars(own.joints).values()),
        measures,
        site.centre.tolist(),
        site.axes.tolist(),
    ]


def _site(
    giver: int, receiver: int, joints: list[Any], measures: list[float], centre: Any, axes: Any
) -> Site:
    return Site(giver, receiver, profile_of(Joints(*joints), *measures), np.array(centre), np.array(axes))


def _packed(*geometries: BaseGeometry) -> str:
    return base64.b64encode(zlib.compress(GeometryCollection(geometries).wkb, 1)).decode()


def _unpacked(text: str) -> list[Any]:
    return list(shapely.get_parts(shapely.from_wkb(zlib.decompress(base64.b64decode(text)))))
