"""Groups, treatments and models, compared."""
