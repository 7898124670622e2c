from calc.audit.context import Context


def build(context: Context) -> None:
    pass
