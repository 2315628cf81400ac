"""Files in and out: SVG is read, and STL, 3MF, SVG and DXF are written. Lengths are millimetres."""

from .exporting import FORMATS, Exported, check_export, export, export_assembly
from .pieces import ExportPiece, PieceSet

__all__ = ["FORMATS", "ExportPiece", "Exported", "PieceSet", "check_export", "export", "export_assembly"]
