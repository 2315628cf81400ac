"""From a file to ezdxf's document, within the limits."""

from __future__ import annotations

import io
import logging
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader, tag_compiler
from ezdxf.lldxf.types import DXFTag
from ezdxf.recover import Recover

from ....basics.errors import PartitionError
from ....basics.limits import MAX_ELEMENTS, refuse_too_many_corners
from ..drawings.curves import FEWER_NODES
from ..drawings.figures import file_bytes, refuse_too_many_bytes
from .mending import mended
from .tags import SAVE_AGAIN, cleaned

TOO_MANY = f"It has more than the limit of {MAX_ELEMENTS:,} entities. Delete what is not part of the shape."

_BINARY = b"AutoCAD Binary DXF\r\n\x1a\0"
_DWG = b"AC10"
# ezdxf checks little, so data that makes no sense fails in it with any of these.
_DAMAGE = (
    DXFError,
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    StopIteration,
    TypeError,
    ValueError,
    struct.error,
)


def load(path: Path) -> tuple[Any, int | None]:
    """The document, and the unit's code. That is read here, since ezdxf makes up a missing header."""
    data = file_bytes(path)
    refuse_too_many_bytes(data)
    if data.startswith(_DWG):
        raise PartitionError("It is DWG, which is not read. Save it as DXF in a CAD program.")
    with damage_reported("It"):
        if data.startswith(_BINARY):
            return _binary(data)
        data, kinds, unit = cleaned(data)
        _refuse_too_many(kinds[b"VERTEX"], kinds.total())
        # Recovery mends the structure. The audit that usually follows would delete entities without a word.
        sections = Recover.run(io.BytesIO(data), errors="replace").section_dict
        return Drawing.from_tags(_tags_in(sections)), unit


@contextmanager
def damage_reported(subject: str) -> Iterator[None]:
    """Turns ezdxf's failures into an error that names the subject, and keeps its log off the terminal."""
    logger, quiet = logging.getLogger("ezdxf"), logging.NullHandler()
    logger.addHandler(quiet)
    try:
        yield
    except PartitionError:
        raise
    except _DAMAGE as error:
        raise PartitionError(
            f"{subject} is damaged ({str(error).strip(' .')[:100]}). {SAVE_AGAIN}"
        ) from error
    finally:
        logger.removeHandler(quiet)


def _binary(data: bytes) -> tuple[Any, int | None]:
    kinds: Counter[str] = Counter()
    unit, before = None, None
    for code, value in binary_tags_loader(data):
        unit, before = value if before == "$INSUNITS" else unit, value
        if code == 0:
            kinds[value] += 1
    _refuse_too_many(kinds["VERTEX"], kinds.total())
    return Drawing.from_tags(tag_compiler(binary_tags_loader(data, errors="replace"))), unit


def _tags_in(sections: dict[str, Any]) -> Iterator[Any]:
    for entities in sections.values():
        for tags in entities:
            yield from mended(tags)
        yield DXFTag(0, "ENDSEC")
    yield DXFTag(0, "EOF")


def _refuse_too_many(vertices: int, records: int) -> None:
    refuse_too_many_corners(vertices, FEWER_NODES)
    if records - vertices > MAX_ELEMENTS:
        raise PartitionError(TOO_MANY)
