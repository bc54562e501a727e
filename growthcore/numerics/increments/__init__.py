"""Growth from increments: Gulland-Holt and its relatives."""
