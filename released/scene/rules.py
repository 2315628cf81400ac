from .settings.rules import *
