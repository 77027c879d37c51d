"""What the models with numbers at age share: inputs, rules, facts, checks, figures and tables.

A section that saves these under their usual names gets the whole body of the annual report.
"""
