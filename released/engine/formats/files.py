from .writing.files import *
