"""From the selection to the engine's job."""
