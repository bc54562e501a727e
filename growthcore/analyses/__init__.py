"""Each analysis turns `Records` and the user's choices into one frozen result."""
