"""Turns results into sentences, plots, tables and files."""
