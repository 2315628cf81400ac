"""Settings that give values by name in one text, such as "Notes=ignore; Logo=mark"."""

from ...engine import PartitionError


def read_pairs(label: str, text: str, example: str) -> dict[str, str]:
    """Entries are parted by semicolons, or by line breaks where a name holds a semicolon."""
    pairs = {}
    for entry in filter(str.strip, text.split("\n" if "\n" in text else ";")):
        name, _, value = entry.rpartition("=")
        if not name.strip():
            raise PartitionError(f'{label} has "{entry.strip()}". Write a name and a value: "{example}".')
        pairs[name.strip()] = value.strip()
    return pairs


def read_thicknesses(text: str) -> dict[str, float]:
    """Millimetres by the name of a layer."""
    pairs = read_pairs("Thicknesses", text, "Board=6")
    try:
        return {name: float(value.removesuffix("mm")) for name, value in pairs.items()}
    except ValueError:
        raise PartitionError(f'Thicknesses is "{text}". Give millimetres, as in "Board=6".') from None
