"""One folder for each section. Those of the workspace and of installed packages appear here too."""

from shigen.registry import section_homes

__path__ = [str(home) for home in section_homes()]
