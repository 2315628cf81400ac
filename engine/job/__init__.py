"""One job, from a design, a machine and settings to parts. Every front end runs this one."""

from .design import Design
from .job import Job
from .outcome import Outcome, Status
from .settings import Settings

__all__ = ["Design", "Job", "Outcome", "Settings", "Status"]
