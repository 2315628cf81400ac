from .settings.presets import *
