"""The numerics of CPUE standardisation: arrays in, typed results out.

The models are fitted here from sparse cross-products. statsmodels forms a dense design for each
candidate, and the Laplace engine a graph with nodes for each row. In
benchmarks/cpue_libraries.py, the first takes longer for one candidate than this does for 32, and
the second longer for 5,000 rows than this does for two million.
"""
