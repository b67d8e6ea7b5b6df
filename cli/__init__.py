"""The command line: arguments in, tables and progress out. Commands import the science only when they run."""

from .application import app, main

__all__ = ["app", "main"]
