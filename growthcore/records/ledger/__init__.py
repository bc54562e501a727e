"""From a crop's events to its number alive, biomass, survival and feed conversion.

These figures are worked out here and nowhere else. All times in this package are in days.
"""
