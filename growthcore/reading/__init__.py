"""Turns files into `Records`."""
