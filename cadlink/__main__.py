"""`python -m cadlink`."""

from cadlink.cli import main

main()
