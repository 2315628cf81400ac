"""Phrases that messages share."""


def counted(count: int, noun: str) -> str:
    """As in "1 piece" and "2,000 pieces"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
