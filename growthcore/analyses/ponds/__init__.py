"""Each pond's performance figures."""
