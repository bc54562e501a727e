"""Tables to recipes, ranked: propose the readings, weigh them, and doubt the best."""
