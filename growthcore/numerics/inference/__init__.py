"""An optimum to its uncertainty."""
