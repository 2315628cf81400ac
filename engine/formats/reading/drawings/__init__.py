"""What SVG and DXF have in common: from coloured lines and fills on layers to a shape with its artwork."""
