"""Triangle meshes: their types, booleans, and storing them as float32."""
