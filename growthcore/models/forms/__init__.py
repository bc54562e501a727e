"""What a curve is made of, and the coordinates in which each is searched."""
