from ..basics.wording import *
