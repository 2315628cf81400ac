"""Nests each material on its offcuts and then on new beds, and makes one checked layout of them all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..basics.errors import PartitionError
from ..basics.steps import Pauses, Steps, at, within
from .bed import Bed
from .centring import to_middle
from .check import bed_fault
from .effort import NestingEffort
from .forms import Filaments, Form, find_forms
from .layout import FilledBed, Layout, Spot, laid
from .measuring import measure_steps
from .offcuts import fill_offcut
from .reusing import earlier_beds
from .search import BedSearch
from .towers import free_square

_STILL = 0.5  # an earlier layout is dropped unless its beds keep this share of the pieces
_PART_USED = 0.35  # of a sheet: one with less on it is worth keeping for later, so it is cut last


class Batches:
    """Holds the best checked layout while its steps run."""

    def __init__(
        self,
        pieces: Sequence[BaseGeometry],
        filaments: Sequence[Filaments],
        materials: Sequence[str],
        stock: Mapping[str, Sequence[Polygon]],
        bed: Bed,
        spacing: float,
    ) -> None:
        """`filaments` and `materials` have an entry for each piece. `stock` has each material's offcuts."""
        self.best: Layout | None = None
        self._pieces, self._filaments, self._materials = pieces, filaments, materials
        self._stock, self._bed, self._spacing = stock, bed, spacing
        self._kept: dict[int, FilledBed] = {}
        self._forms: list[Form] = []
        self._to_forms: list[Spot] = []
        self._fault: str | None = None

    def steps(self, effort: NestingEffort, seed: int, grain: float, earlier: Layout | None) -> Steps[None]:
        """Each yields the share that is done."""
        if earlier is not None and earlier.spacing == self._spacing:
            self._kept = yield from at(0, self._keep(earlier))
        if sum(len(bed.spots) for bed in self._kept.values()) == len(self._pieces):
            yield from at(0, self._offer([]))
        else:
            yield from within(self._find_forms(grain), 0, 0.03)
            yield from within(self._nest(effort, seed), 0.03, 0.9 if self._kept else 0.99)
        if self.best is None:
            raise PartitionError(
                f"No layout passed the final check. {self._fault} Move the pieces nearer to the origin."
            )
        if earlier is not None and self._kept and (first := self.best).beds > earlier.beds:
            # One more changed file is better than one more bed.
            del self._kept[min(self._kept, key=lambda number: self._area(self._kept[number]))]
            yield from within(self._nest(effort, seed), 0.9, 0.99)
            self.best = min(first, self.best, key=lambda layout: layout.beds)
        yield 1.0

    def _keep(self, earlier: Layout) -> Pauses[dict[int, FilledBed]]:
        """The earlier beds that still hold, by number. None if too few do, or if there is new stock."""
        kept, stock = {}, [offcut for own in self._stock.values() for offcut in own]
        for number, bed in (yield from earlier_beds(self._pieces, earlier)).items():
            names = {self._materials[piece] for piece in bed.spots}
            if (
                len(names) == 1
                and (bed.offcut is None or bed.offcut in self._stock.get(names.pop(), ()))
                and bed_fault(self._pieces, bed, self._bed, self._spacing) is None
                and (ready := bed if number in earlier.crowded else self._with_tower_room(bed))
            ):
                kept[number] = ready
            yield
        too_few = sum(len(bed.spots) for bed in kept.values()) < _STILL * len(self._pieces)
        new_stock = len(stock) > sum(map(bool, earlier.stock)) and not (earlier.stock and all(earlier.stock))
        return {} if too_few or new_stock else kept

    def _with_tower_room(self, bed: FilledBed) -> FilledBed | None:
        """The bed, centred if it needs a prime tower. None if that leaves the tower no room."""
        if bed.offcut or not self._bed.needs_tower(self._filaments[piece] for piece in bed.spots):
            return bed
        pieces, spots = [self._pieces[piece] for piece in bed.spots], list(bed.spots.values())
        if abs(shift := complex(*to_middle(laid(pieces, spots), self._bed))) > self._bed.rounding:
            spots = [spot.then(0.0, shift) for spot in spots]
        shapes = laid(pieces, spots)
        has_room = self._bed.holds(shapes).all() and free_square(shapes, self._bed)
        return FilledBed(dict(zip(bed.spots, spots, strict=True))) if has_room else None

    def _find_forms(self, grain: float) -> Steps[None]:
        """Also the motion that takes each piece to its form."""
        turned = laid(self._pieces, [Spot(1, -grain, (0, 0))] * len(self._pieces))
        self._to_forms = [Spot(1, -grain, (-x, -y)) for x, y in shapely.bounds(turned)[:, :2].tolist()]
        self._forms = yield from find_forms(list(turned), self._filaments, self._bed)

    def _nest(self, effort: NestingEffort, seed: int) -> Steps[None]:
        """The pieces that are on no kept bed. Every material gets a first layout before any is improved."""
        loose: dict[str, list[int]] = defaultdict(list)
        for piece in sorted(
            set(range(len(self._pieces))).difference(*(b.spots for b in self._kept.values()))
        ):
            loose[self._materials[piece]].append(piece)
        found: dict[str, list[FilledBed]] = {}
        searches = [self._nest_material(name, own, found, effort, seed) for name, own in loose.items()]
        for name, search in zip(loose, searches, strict=True):
            while name not in found:
                yield next(search, 0.0) * 0
        offered = None
        for done, search in enumerate(searches):
            for share in chain([0.0], search, [1.0]):
                if offered != (latest := [id(beds) for beds in found.values()]):
                    offered, beds = latest, list(found.values())
                    yield from at(
                        (done + share) / len(searches), self._offer([b for own in beds for b in own])
                    )
                yield (done + share) / len(searches)

    def _nest_material(
        self,
        name: str,
        pieces: list[int],
        found: dict[str, list[FilledBed]],
        effort: NestingEffort,
        seed: int,
    ) -> Steps[None]:
        """It puts ever better beds for these pieces into `found`."""
        forms, offcuts = {piece: self._forms[piece] for piece in pieces}, list(self._stock.get(name, ()))
        for bed in self._kept.values():
            if bed.offcut in offcuts and self._materials[next(iter(bed.spots))] == name:
                offcuts.remove(bed.offcut)
        filled = []
        for offcut in offcuts:
            if (sheet := self._bed.with_offcut(offcut)) and (
                spots := (yield from at(0, fill_offcut(forms, sheet, self._spacing, effort, seed)))
            ):
                filled.append(FilledBed(spots, offcut))
                forms = {piece: form for piece, form in forms.items() if piece not in spots}
        if not forms:
            found[name] = self._in_order(filled)
            return
        search, rest, best = (
            BedSearch(list(forms.values()), self._bed, self._spacing, effort, seed),
            list(forms),
            None,
        )
        for share in chain(search.steps(), [1.0]):
            if search.best and search.best is not best:
                best = search.best
                new = [FilledBed({rest[one]: spot for one, spot in bed.items()}) for bed in best]
                found[name] = self._in_order(filled + new)
            yield share

    def _in_order(self, beds: list[FilledBed]) -> list[FilledBed]:
        """Beds of forms as beds of pieces: offcuts first, then by first piece, and a part-used sheet last.

        Alike pieces trade places, so that the first of them lie on the first beds.
        """
        alike: dict[Form, list[int]] = defaultdict(list)
        for piece in sorted((piece for bed in beds for piece in bed.spots), reverse=True):
            alike[self._forms[piece]].append(piece)
        filled = []
        for bed in beds:
            spots = {alike[self._forms[piece]].pop(): spot for piece, spot in bed.spots.items()}
            own = {p: self._to_forms[p].then(spot.angle, complex(*spot.shift)) for p, spot in spots.items()}
            filled.append(bed._replace(spots=own))
        last, is_sheet = filled[-1], self._bed.machine.kind != "printer"
        is_spare = is_sheet and self._area(last) < _PART_USED * self._bed.area
        return sorted(
            filled, key=lambda b: (0, 0) if b.offcut else (1 + (is_spare and b is last), min(b.spots))
        )

    def _area(self, bed: FilledBed) -> float:
        return sum(self._pieces[piece].area for piece in bed.spots)

    def _offer(self, new: list[FilledBed]) -> Pauses[None]:
        """Make the layout of the kept beds and these, which take the free numbers, if they pass the check."""
        for bed in new:
            if fault := bed_fault(self._pieces, bed, self._bed, self._spacing):
                self._fault = fault
                return
            yield
        total = len(self._kept) + len(new)
        others = iter(new + [bed for number, bed in self._kept.items() if number > total])
        beds = [self._kept.get(number) or next(others) for number in range(1, total + 1)]
        spots = {
            p: spot._replace(bed=number)
            for number, bed in enumerate(beds, 1)
            for p, spot in bed.spots.items()
        }
        ordered, stock = [spots[piece] for piece in range(len(spots))], [bed.offcut for bed in beds]
        self.best = yield from measure_steps(
            self._pieces, ordered, self._bed, self._spacing, self._filaments, stock
        )
