"""The simple management strategy evaluation, and measures of a rule's performance."""
