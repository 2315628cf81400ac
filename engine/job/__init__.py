"""One job, from a design, a machine and settings to parts on beds. Every front end runs this one."""

from .design import Design, read_design
from .job import Job
from .outcome import Outcome, Status
from .settings import GOALS, SPACING_MM, Settings

__all__ = ["GOALS", "SPACING_MM", "Design", "Job", "Outcome", "Settings", "Status", "read_design"]
