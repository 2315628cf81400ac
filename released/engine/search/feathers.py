from ..quality.feathers import *
