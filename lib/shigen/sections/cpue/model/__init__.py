"""The numerics of CPUE standardisation: arrays in, typed results out.

The models are fitted here from sparse cross-products. statsmodels forms a dense design for each
candidate, and the Laplace engine a graph with nodes for each row. benchmarks/cpue_libraries.py
measures both, and neither is quick enough for a logbook.
"""
