"""Files in and out: SVG is read, and STL, 3MF, SVG and DXF are written. Lengths are millimetres."""

from .writing.exporting import FORMATS, Exported, check_export, export, export_assembly
from .writing.pieces import ExportPiece, PieceSet

__all__ = ["FORMATS", "ExportPiece", "Exported", "PieceSet", "check_export", "export", "export_assembly"]
