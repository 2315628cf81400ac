"""What the sidebar says about the selection before a run."""
