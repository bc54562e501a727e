"""Figures for a paper. They are the pages' own figures, in another style."""
