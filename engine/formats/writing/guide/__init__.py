"""The assembly guide: one SVG file of pictures and steps."""
