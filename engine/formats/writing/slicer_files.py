"""A 3MF file with what a slicer needs beside the shapes: names, filaments, plates, towers and pauses.

PrusaSlicer wants a piece as one mesh, with a range of triangles for each material. Bambu Studio and
OrcaSlicer want a component for each. Neither reads the colours of plain 3MF.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from ...basics.steps import Steps
from ...meshes.projects import LayerChange
from .names import number_text, xml_text
from .slicer_settings import SlicerSettings
from .three_mf import XML, FileObject, object_ids, three_mf

_TYPES = {"colour": 0, "pause": 1, "filament": 2, "gcode": 4}
_PRUSA_VERSION = ("slic3rpe", "http://schemas.slic3r.org/3mf/2017/06", "Version3mf")
_BAMBU_VERSION = ("BambuStudio", "http://schemas.bambulab.com/package/2021", "3mfVersion")


class FileBed(NamedTuple):
    """One bed of a file, in the machine's coordinates."""

    name: str
    objects: Sequence[FileObject]
    tower: complex | None = None
    """The front left corner of its prime tower."""


@dataclass(frozen=True)
class SlicerFiles:
    """Writes 3MF files for one slicer."""

    is_prusa: bool
    changes: Sequence[LayerChange]
    layer_height: float
    settings: SlicerSettings | None
    """With them a file is a project, which can have several beds."""

    @property
    def has_ranges(self) -> bool:
        """Whether switches of filament are also written as ranges of height on each object.

        A slicer's window takes changes at a height only from a project, but ranges from any file.
        PrusaSlicer would then drop a spool's swap.
        """
        kinds = {change.kind for change in self.changes}
        return self.settings is None and "filament" in kinds and "colour" not in kinds

    def steps(self, title: str, beds: Sequence[FileBed]) -> Steps[bytes]:
        """The file."""
        settings, offsets = self.settings, [0j]
        if settings:
            offsets = [settings.shift + offset for offset in settings.offsets(len(beds))]
        objects = [
            one._replace(shift=one.shift + offset)
            for bed, offset in zip(beds, offsets, strict=True)
            for one in bed.objects
        ]
        placed = [bed.tower for bed in beds if bed.tower is not None]
        # Slicers hold a place for the tower of every bed, whether it has one or not.
        towers = [offsets[0] + (placed[0] if bed.tower is None else bed.tower) for bed in beds if placed]
        files = dict((self._prusa if self.is_prusa else self._bambu)(beds, objects, towers))
        if self.has_ranges:
            name = f"Metadata/{'Prusa_Slicer_' * self.is_prusa}layer_config_ranges.xml"
            files[name] = _xml(self._ranges(objects))
        # Bambu Studio reads a file's settings only if the file names it as its maker.
        application = settings.project.application if settings else ""
        version = _PRUSA_VERSION if self.is_prusa else _BAMBU_VERSION if settings else None
        return three_mf(title, objects, files, merged=self.is_prusa, application=application, version=version)

    def _prusa(
        self, beds: Sequence[FileBed], objects: Sequence[FileObject], towers: Sequence[complex]
    ) -> Iterator[tuple[str, bytes]]:
        lines = []
        for one, ids in zip(objects, object_ids(objects, merged=True), strict=True):
            lines += [f'<object id="{ids[-1]}" instances_count="1">']
            lines += _named(one.name, one.bodies[0].filament, ' type="object"')
            ends = accumulate((len(body.triangles) for body in one.bodies), initial=0)
            for body, (first, end) in zip(one.bodies, pairwise(ends), strict=True):
                values = _named(body.name or one.name, body.filament, ' type="volume"')
                lines += [f'<volume firstid="{first}" lastid="{end - 1}">', *values, "</volume>"]
            lines += ["</object>"]
        yield "Metadata/Slic3r_PE_model.config", _xml(["<config>", *lines, "</config>"])
        if self.settings:
            yield "Metadata/Slic3r_PE.config", self.settings.project.settings
        # These two have a root element for each bed, as PrusaSlicer writes them.
        if placed := [
            f'<wipe_tower_information bed_idx="{index}" position_x="{number_text(tower.real)}" '
            f'position_y="{number_text(tower.imag)}" rotation_deg="0"/>'
            for index, tower in enumerate(towers)
        ]:
            yield "Metadata/Prusa_Slicer_wipe_tower_information.xml", _xml(placed)
        if self.changes:
            tag = "custom_gcodes_per_print_z"
            own = (f'<{tag} bed_idx="{index}">{self._changes(bed)}</{tag}>' for index, bed in enumerate(beds))
            yield "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml", _xml(list(own))

    def _bambu(
        self, beds: Sequence[FileBed], objects: Sequence[FileObject], towers: Sequence[complex]
    ) -> Iterator[tuple[str, bytes]]:
        lines, every = [], object_ids(objects, merged=False)
        for one, ids in zip(objects, every, strict=True):
            lines += [f'<object id="{ids[-1]}">', *_named(one.name, one.bodies[0].filament)]
            for body, part in zip(one.bodies, ids, strict=False):
                values = _named(body.name or one.name, body.filament)
                lines += [f'<part id="{part}" subtype="normal_part">', *values, "</part>"]
            lines += ["</object>"]
        wholes = (ids[-1] for ids in every)
        for number, bed in enumerate(beds if self.settings else (), start=1):
            lines += ["<plate>", *_values(plater_id=number, plater_name=bed.name, locked="false")]
            for _, whole in zip(bed.objects, wholes, strict=False):
                values = _values(object_id=whole, instance_id=0, identify_id=whole)
                lines += ["<model_instance>", *values, "</model_instance>"]
            lines += ["</plate>"]
        yield "Metadata/model_settings.config", _xml(["<config>", *lines, "</config>"])
        if self.settings:
            yield "Metadata/project_settings.config", self.settings.with_towers(towers)
            yield from self.settings.project.presets.items()
        if self.changes:
            tag = "custom_gcodes_per_layer"
            own = (
                f'<plate><plate_info id="{n}"/>{self._changes(bed)}</plate>' for n, bed in enumerate(beds, 1)
            )
            yield "Metadata/custom_gcode_per_layer.xml", _xml([f"<{tag}>", *own, f"</{tag}>"])

    def _changes(self, bed: FileBed) -> str:
        """The elements for the changes that the bed's pieces are tall enough for."""
        top, lines = max(one.height for one in bed.objects), []
        for change in (change for change in self.changes if change.top - self.layer_height < top):
            if change.kind == "colour" and not self.is_prusa:  # Their way to swap a spool by hand.
                change = replace(change, kind="pause")
            lines.append(
                f'<{"code print_z" if self.is_prusa else "layer top_z"}="{number_text(change.top)}" '
                f'type="{_TYPES[change.kind]}" extruder="{change.filament}" '
                f'color="{xml_text(change.colour or "")}" '
                f'extra="{"&#10;".join(map(xml_text, change.text.splitlines()))}" gcode=""/>'
            )
        used = {body.filament for one in bed.objects for body in one.bodies}
        is_switched = any(change.kind == "filament" for change in self.changes)
        mode = "MultiExtruder" if len(used) > 1 else "MultiAsSingle" if is_switched else "SingleExtruder"
        return "\n".join([*lines, f'<mode value="{mode}"/>'])

    def _ranges(self, objects: Sequence[FileObject]) -> list[str]:
        switches = [change for change in self.changes if change.kind == "filament"]
        lines, floors = [], [change.top - self.layer_height for change in switches]
        for place, one in enumerate(objects, start=1):
            lines += [f'<object id="{place}">']
            lines += [
                f'<range min_z="{number_text(low)}" max_z="{number_text(min(high, one.height))}">'
                f'<option opt_key="extruder">{change.filament}</option>'
                f'<option opt_key="layer_height">{number_text(self.layer_height)}</option></range>'
                for change, (low, high) in zip(switches, pairwise([*floors, one.height]), strict=True)
                if low < min(high, one.height)
            ]
            lines += ["</object>"]
        return ["<objects>", *lines, "</objects>"]


def _named(name: str, filament: int, kind: str = "") -> list[str]:
    return _values(kind, name=name, extruder=filament)


def _values(kind: str = "", /, **values: object) -> list[str]:
    return [f'<metadata{kind} key="{key}" value="{xml_text(str(value))}"/>' for key, value in values.items()]


def _xml(lines: Sequence[str]) -> bytes:
    return (XML + "\n".join(lines) + "\n").encode()
