"""Curves for animals in ponds that are sampled again and again: a nonlinear mixed model."""
