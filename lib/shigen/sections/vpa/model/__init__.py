"""Cohort analysis (VPA): back-calculation, tuning to indices, and refits for diagnostics.

Tables are indexed [year, age] by position. A leading axis holds candidates, so that one call
evaluates every start, difference step or bootstrap replicate.
"""
