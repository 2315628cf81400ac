"""One job, from a design, a machine and settings to parts on beds. Every front end runs this one."""

from ..formats import DENSITY
from .design import Design, read_design
from .job import Job
from .outcome import Outcome, Status
from .sections import materials_of
from .settings import GOALS, SPACING_MM, Settings

__all__ = [
    "DENSITY",
    "GOALS",
    "SPACING_MM",
    "Design",
    "Job",
    "Outcome",
    "Settings",
    "Status",
    "materials_of",
    "read_design",
]
