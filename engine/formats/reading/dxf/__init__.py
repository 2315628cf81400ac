"""A DXF file to its figures, through ezdxf. No other file is opened, apart from installed fonts."""
