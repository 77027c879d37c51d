"""What every simulating section builds on: today's conditions, and worlds made from them."""
