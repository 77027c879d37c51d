"""A daily fishery under a closure rule, and its coupling to the stock."""
