"""Files in and out. STL, 3MF, SVG and DXF are written; see also `reading`. Lengths are millimetres."""

from ...released import former_modules
from .writing.exporting import Exported, check_export, export, export_assembly, export_steps
from .writing.fit_test_set import fit_test_set
from .writing.options import DENSITY, FORMATS
from .writing.pieces import ExportPiece, PieceSet, piece_set

__all__ = [
    "DENSITY",
    "FORMATS",
    "ExportPiece",
    "Exported",
    "PieceSet",
    "check_export",
    "export",
    "export_assembly",
    "export_steps",
    "fit_test_set",
    "piece_set",
]

__path__.append(former_modules(__name__))
