"""The single steps, which `shigen.sections.digest` offers under its own name."""

from shigen.sections.digest.past import Past, read_past, section_facts

__all__ = ["Past", "read_past", "section_facts"]
