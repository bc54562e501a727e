"""From the tables of stockings, feed, deaths, harvests, moves and prices to a farm's book.

`naming` gives each column its role, and `entries` turns the cells into dated entries. `crops`
tells the crops apart, `placing` gives each entry its crop, and `book` does all that in turn.
"""
