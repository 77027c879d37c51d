"""What the core knows of `digest`."""

from shigen.declaration import Declaration

SECTION = Declaration(
    order=120,
    needs=("numbers_at_age?", "recruitment?", "reference_points?", "projection?"),
    api=("analysis.draw_digest",),
    analyses={"digest": "analysis.Digest"},
)
