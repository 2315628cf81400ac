from .settings.choices import *
