"""How the animals grew, which curve describes that best, and how sure that is."""
