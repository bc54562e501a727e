"""What is said about each result: a headline, plots and tables. A chapter is a page."""
