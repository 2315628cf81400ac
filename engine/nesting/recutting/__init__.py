"""Cuts a shape so that its pieces need few beds."""
