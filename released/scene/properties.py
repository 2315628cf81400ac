from .settings.properties import *
