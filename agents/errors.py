"""What stops a run once it is under way."""


class RunError(RuntimeError):
    """A user's rule or vessel gave an answer that cannot be used."""
