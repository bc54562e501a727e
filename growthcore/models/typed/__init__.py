"""Curves that users type as equations.

An equation is its own model id: `Weibull: y = Linf*(1 - exp(-(K*t)^c)); K > 0`. So it can be kept,
cached, pickled and written into a script wherever an id can, and no registry has to know of it. It
is parsed into a tree of the allowed operations, and is never run as code.
"""
