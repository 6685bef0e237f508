"""python -m exactrec."""

from exactrec.cli import main

if __name__ == "__main__":
    main()
