"""Today's fishing and biology, and the operating models that simulations build on them."""
