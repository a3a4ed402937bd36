"""This module lets `python -m parlour` run the command line."""

from parlour.cli import main

main()
