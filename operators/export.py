"""File > Export > Small Pieces, and the fit test, which is exported alike."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty

from ..scene.results.cuts import current_cuts
from ..scene.results.records import is_piece, pieces_of
from ..scene.settings.properties import HIDDEN_JOINTS, JOINTS, LENGTHS, RELATIVE, SLICERS
from ..scene.settings.relevance import unused
from ..scene.units import to_millimetres, typed
from .errors import reports_errors
from .lengths import draw_length, in_millimetres
from .running import LongOperator, Work

if TYPE_CHECKING:
    from ..engine.formats import Exported

# identifier: (the engine's name, label, tooltip)
FORMATS = {
    "STL": ("stl", "STL", "One file for each piece, or for each nested bed, for a slicer"),
    "THREE_MF": (
        "3mf",
        "3MF",
        "Named objects with their colours, for a slicer. Nested, it is one file a bed. "
        "Otherwise it is one file, which slicers open with its pieces off the bed",
    ),
    "SVG": ("svg", "SVG", "One drawing for each piece, or for each nested bed, for a laser or router"),
    "DXF": (
        "dxf",
        "DXF",
        "One drawing for each piece, or for each nested bed, for a laser, router or CAD program",
    ),
}
_DRAWINGS = ("SVG", "DXF")
_FORGOTTEN = {"SKIP_SAVE"}  # No call depends on what an earlier one passed.
_TIPS = {
    "kerf": "Width that the beam or bit takes away. Paths move out by half of it, so that pieces keep their "
    "size. Leave it at zero if the machine's own program does this",
    "bit": "Diameter of the router bit. Inside corners of joints get relief, so that the parts close",
}


def _lengths(*names: str) -> dict[str, Any]:
    common = {"unit": "LENGTH", "soft_min": 0, "precision": 4, "options": _FORGOTTEN}
    return in_millimetres(names) | {
        name: FloatProperty(name=LENGTHS[name][0], description=_TIPS.get(name, LENGTHS[name][2]), **common)
        for name in names
    }


def _file_properties() -> dict[str, Any]:
    kinds = [(key, label, tip) for key, (_, label, tip) in FORMATS.items()]
    return _lengths("kerf", "bit") | {
        "directory": StringProperty(
            name="Folder",
            description="Where the files go",
            subtype="DIR_PATH",
            options=_FORGOTTEN | RELATIVE,
        ),
        "format": EnumProperty(
            name="Format", description="The kind of file", items=kinds, options=_FORGOTTEN
        ),
        "overwrite": BoolProperty(
            name="Overwrite", description="Replace files of the same names", options=_FORGOTTEN
        ),
    }


class _FileOperator(LongOperator):
    def draw(self, _context: bpy.types.Context) -> None:
        layout = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "format")
        for name in ("kerf", "bit") if self.format in _DRAWINGS else ():
            draw_length(layout, self, name)
        layout.prop(self, "overwrite")

    def browse(self, context: bpy.types.Context, defaults: dict[str, Any]) -> set[str]:
        """Fill in what was not passed, and ask for the folder."""
        for name, value in defaults.items():
            if not self.is_set(name):
                setattr(self, name, value)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def tell(self, what: str, done: "Exported") -> None:
        self.report({"INFO"}, f"Exported {what} as {FORMATS[self.format][1]} to {done.files[0].parent}")
        for warning in done.warnings:  # The status bar shows the last report.
            self.report({"WARNING"}, warning)


class SMALL_PIECES_OT_export(_FileOperator):
    """Write the selected pieces in millimetres, placed on the machine's bed, with a map and a parts list"""

    bl_idname = "small_pieces.export"
    bl_label = "Export Pieces"

    __annotations__ = _file_properties() | _lengths("spacing")

    nest: BoolProperty(name="Nest", description="Write one file a bed, not one a piece", options=_FORGOTTEN)
    slicer: EnumProperty(
        name="Slicer", description="The program that opens the 3MF files", items=SLICERS, options=_FORGOTTEN
    )
    one_project: BoolProperty(
        name="One Project",
        description="Write one 3MF file with all beds as its plates, and the settings of a slicer project",
        options=_FORGOTTEN,
    )
    project: StringProperty(
        description="The slicer project whose settings the one project takes. Empty: the design's own",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    density: FloatProperty(
        description="For the weights, in grams per cubic centimetre. Zero takes that of the cut",
        min=0,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    _is_partial = False

    @classmethod
    def description(cls, _context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return FORMATS[properties.format][2] if properties.is_property_set("format") else ""

    def draw(self, context: bpy.types.Context) -> None:
        super().draw(context)
        if self.one_project:
            return
        if self.format == "THREE_MF":
            self.layout.prop(self, "slicer")
        if self._is_partial:
            self.layout.label(text="One file for each selected piece", icon="INFO")
            return
        self.layout.prop(self, "nest")
        if self.format == "THREE_MF" and not self.nest:
            self.layout.label(text="Slicers will open these pieces off the bed", icon="ERROR")

    @reports_errors
    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        from ..scene.results.export import are_whole, selected_cuts
        from ..scene.results.piece_sets import has_bed

        if self.directory or not any(map(is_piece, context.selected_objects)):
            return self.execute(context)  # Without pieces, the error comes before a folder is chosen.
        sidebar, records = context.scene.small_pieces, [cut.small_pieces for cut in current_cuts(context)]
        shown = [bool(record.nested_beds) for record in records if record.laid_out]
        nest = (
            all(shown)
            if shown
            else sidebar.nest and all(map(has_bed, filter(pieces_of, current_cuts(context))))
        )
        self._is_partial = not are_whole(selected_cuts(context))
        names = {"spacing", "kerf", "bit", "slicer", "density"} - unused(sidebar)
        return self.browse(context, {"nest": nest, **{name: getattr(sidebar, name) for name in names}})

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.run(context, self._work(context), modal=self.options.is_invoke)

    def _work(self, context: bpy.types.Context) -> Work:
        from ..engine.basics.wording import counted
        from ..scene.results.export import ExportChoices, export_cuts, selected_cuts

        if self.one_project or self.project:
            self.format = "THREE_MF"
        cuts, scene = selected_cuts(context), context.scene
        kerf, bit, spacing = (to_millimetres(scene, length) for length in (self.kerf, self.bit, self.spacing))
        suffix, given = FORMATS[self.format][0], spacing if self.is_set("spacing") else None
        project = self.project if self.one_project or self.project else None
        slicer = self.slicer.lower().removeprefix("auto")
        nest, density = self.nest or project is not None, typed(self.density) or None
        choices = ExportChoices(
            self.directory, suffix, self.overwrite, kerf, bit, nest, given, slicer, project, density
        )
        steps = export_cuts(cuts, context.evaluated_depsgraph_get(), choices)

        def work() -> Work:  # The context is read above: it does not last beyond this call.
            self.tell(counted(sum(map(len, cuts)), "piece"), (yield from steps))

        return work()


class SMALL_PIECES_OT_fit_test(_FileOperator):
    """Export small pairs of this joint at five clearances round the chosen one, to find the one that fits"""

    bl_idname = "small_pieces.fit_test"
    bl_label = "Export Fit Test"

    __annotations__ = _file_properties() | _lengths("joint_size", "clearance", "thickness")

    joint: EnumProperty(
        name="Joint",
        description="The kind of joint to try",
        items=[joint for joint in JOINTS[1:] if joint[0] not in HIDDEN_JOINTS],
        options=_FORGOTTEN,
    )

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        sidebar = context.scene.small_pieces
        defaults = {name: getattr(sidebar, name) for name in ("joint_size", "clearance", "kerf", "bit")}
        return self.browse(
            context,
            defaults | ({} if sidebar.joint in ("NONE", *HIDDEN_JOINTS) else {"joint": sidebar.joint}),
        )

    @reports_errors
    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..engine.fabrication import FIT_TEST_THICKNESS_MM, Joints, fit_test
        from ..engine.formats import export, fit_test_set
        from ..scene.results.export import folder_of

        defaults = {name: default for name, (_, default, _) in LENGTHS.items()} | {
            "thickness": FIT_TEST_THICKNESS_MM
        }
        size, clearance, thickness, kerf, bit = (
            to_millimetres(context.scene, getattr(self, name)) if self.is_set(name) else defaults[name]
            for name in ("joint_size", "clearance", "thickness", "kerf", "bit")
        )
        pairs = fit_test(Joints(self.joint.lower(), size, clearance, bit), thickness=thickness)
        sets, formats = [fit_test_set(pairs, thickness=thickness, kerf=kerf)], [FORMATS[self.format][0]]
        done = export(sets, folder_of(self.directory), formats, kerf=kerf, overwrite=self.overwrite, bit=bit)
        self.tell("the fit test", done)
        return {"FINISHED"}


def menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.operator(SMALL_PIECES_OT_export.bl_idname, text="Small Pieces (.stl, .3mf, .svg, .dxf)")
    menu.layout.operator(SMALL_PIECES_OT_fit_test.bl_idname, text="Small Pieces Fit Test")


CLASSES = (SMALL_PIECES_OT_export, SMALL_PIECES_OT_fit_test)
MENUS = (("TOPBAR_MT_file_export", menu_entry),)
