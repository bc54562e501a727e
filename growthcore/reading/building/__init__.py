"""Turns a table and a complete recipe into `Records`. Nothing is guessed here.

`assembling` reshapes and joins the tables, `measuring` finds each row's time and size, `checks`
looks for mistakes, and `from_recipe` puts the records together.
"""
