"""The error that users see."""


class PartitionError(ValueError):
    """The job cannot be done as asked. The text names the cause and what to change."""
