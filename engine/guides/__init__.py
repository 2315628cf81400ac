"""What steers seams: zones to avoid, seams that the user drew, and holes that stay whole."""

from .given import Guides, checked_guides

__all__ = ["Guides", "checked_guides"]
