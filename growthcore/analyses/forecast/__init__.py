"""The harvest forecast, and the plan that follows from it."""
