"""Worker processes for a server that has many users, since Python's threads share one core."""
