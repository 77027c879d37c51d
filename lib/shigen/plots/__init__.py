"""The figures' style, and the panels that several sections draw. They take data."""
