from __future__ import annotations
import numpy as np
from ..limits import refuse_too_many_pieces
from ..result import Partition, Progress
from .cutting import Job
from .island import Island
from .lattices import plain_grid
from .lower_bounds import area_lower_bound
from .sturdiness import Sturdiness
from ..tolerances import WORKING_FIT

def fewest_steps(shape, bound, effort, min_width, seed):
    refuse_too_many_pieces(area_lower_bound(shape, bound))
    pieces=[];lower=0
    for g in shape.geoms:
        if bound.fits(g,WORKING_FIT):
            pieces.append(g); lower+=1; continue
        i=Island(g,plain_grid(shape,bound),Job(bound,effort,Sturdiness(g,min_width),np.random.default_rng(seed)))
        for _ in i.start(): yield Progress(0,None)
        for d in i.improve(0): yield Progress(d,None)
        pieces+=i.best.pieces; lower+=i.lower
    yield Progress(1.0, Partition(tuple(pieces), lower, bound))
