"""Whether growth is counted in days or in degree-days. Every analysis asks `choose_clock`."""
