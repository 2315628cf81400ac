"""How long drawings take to read, and their marks to share out."""

import tempfile
import time
from pathlib import Path

import numpy as np
import shapely
from ezdxf.filemanagement import new

from small_pieces.engine.artwork import shared_out
from small_pieces.engine.formats.reading import read_drawing

WIDTH, HEIGHT, TILE = 1200, 800, 200


def panel(path: Path, count: int) -> None:
    """A plate with so many round holes, and as many engraved strokes."""
    random, document = np.random.default_rng(0), new(units=4)
    model = document.modelspace()
    model.add_lwpolyline([(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)], close=True)
    places = np.mgrid[20 : WIDTH - 10 : 10, 20 : HEIGHT - 10 : 10].reshape(2, -1).T
    for centre in random.permutation(places)[:count]:
        model.add_circle(centre.tolist(), 3)
        model.add_lwpolyline(
            (centre + random.uniform(-15, 15, (4, 2))).tolist(), dxfattribs={"layer": "Engrave"}
        )
    document.saveas(path)


def main() -> None:
    tiles = [
        shapely.box(x, y, x + TILE, y + TILE) for x in range(0, WIDTH, TILE) for y in range(0, HEIGHT, TILE)
    ]
    print("| Holes, and strokes | Reading the DXF, s | Sharing marks among 24 pieces, s |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for count in (100, 1000):
            panel(path := Path(folder) / "panel.dxf", count)
            start = time.process_time()
            drawing = read_drawing(path)
            read = time.process_time()
            shared_out(drawing.marks, tiles)
            print(f"| {count:,} | {read - start:.2f} | {time.process_time() - read:.2f} |")


if __name__ == "__main__":
    main()
