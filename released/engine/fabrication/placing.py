from ..machines.placing import *
