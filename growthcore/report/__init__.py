"""Results to the sentences and tables that people read."""
