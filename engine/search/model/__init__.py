"""The coarse model of a shape that the search works on."""

from ....released import former_modules

__path__.append(former_modules(__name__))
