"""Statistics on arrays. Nothing here knows of files or of a farm's records."""
