"""A curve and arrays to an optimum, for one data set or a thousand at once."""
