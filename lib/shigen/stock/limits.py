"""The largest inputs that shigen takes. Each is far above real use."""

FILE_BYTES = 10_000_000
SETTINGS_BYTES = 200_000
UNPACKED_BYTES = 50_000_000
CELLS = 500_000
RECORDS = 5_000_000  # rows of a long table, such as a logbook
RECORD_BYTES = 500_000_000
RECORD_UNPACKED_BYTES = 1_000_000_000
CELL_CHARACTERS = 200  # the rest of a longer cell is dropped, and it is then no number
OLDEST_AGE = 99
YEARS = 500
SERIES = 200
NESTING = 20
SETTINGS_VALUES = 20_000  # with every alias written out
SPAN_VALUES = 1000
REPLICATES = 1_000_000
VARIANTS = 50  # models, scenarios and the like, each of which is a run of its own
# R's workspaces hold whole simulations, so they may be far larger than a table.
R_BYTES = 500_000_000  # unpacked
R_WORDS = 5_000_000  # the integers that open its items and give their lengths
R_NESTING = 200
