"""The search on a perforated shape. Seams cannot avoid its small holes, so plans are made without them."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, fields

from shapely import Polygon

from ..geometry.sieves import Sieve
from ..guides.holes import WHOLE_HOLES_SHARE, is_perforated
from .context import Context
from .standing import Cut


@dataclass(frozen=True, eq=False)
class PerforatedContext(Context):
    """Takes faces of the filled shape, and punches the holes before they are judged as pieces."""

    sieve: Sieve = field(kw_only=True)

    def fitted(self, faces: Sequence[Polygon], even: bool = False) -> Generator[None, None, Cut]:
        yield
        return (yield from super().fitted(self.sieve.punched(faces), even))


def perforated(shape: Polygon, context: Context) -> PerforatedContext | None:
    """The context for planning without small holes. None if they are few, are zones, or count in the rule."""
    bound = context.bound
    if len(context.zones) or not bound.containers.outlines or not is_perforated(shape, bound):
        return None
    shared = {one.name: getattr(context, one.name) for one in fields(Context)}
    return PerforatedContext(**shared, sieve=Sieve(shape, WHOLE_HOLES_SHARE * bound.span))
