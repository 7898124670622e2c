"""The error for input that we will not take."""


class Refused(Exception):
    """Names the file and the cause, in words that tell a user what to do."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(name, cause)
        self.name = name
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}"
