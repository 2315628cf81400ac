from ..engine.basics.wording import *
