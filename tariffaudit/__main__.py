"""`python -m tariffaudit` is the `tariff-audit` command."""

from tariffaudit.cli import main

if __name__ == "__main__":
    main(prog_name="tariff-audit")
