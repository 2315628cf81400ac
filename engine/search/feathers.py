"""Moved."""

from ..quality.feathers import Feathers as Feathers
