"""Brings co-authors' edits of a built Word file back into a stock's text/.

The file carries a copy of its own words as they were built (`baseline`). Those are set against its
words now (`reading`, `changes`), which gives the edits, and against today's text/ and generated
wording (`sources`, `binding`), which gives where each belongs. A paragraph that has changed on both
sides has no such place, and is a conflict. `rewriting` and `proposal` then write the new text.
"""
