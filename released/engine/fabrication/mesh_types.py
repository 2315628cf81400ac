from ..meshes.mesh import *
