"""From a plan to straight seams on the exact outline."""
