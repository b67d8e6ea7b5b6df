"""`python -m quotasim`, for machines where the scripts folder is not on the path."""

from .cli import main

if __name__ == "__main__":
    main()
