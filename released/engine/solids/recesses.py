from ..meshes.recesses import *
