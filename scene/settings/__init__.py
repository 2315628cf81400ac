"""What the user chooses: the properties, the sidebar's copy of them, and presets."""
