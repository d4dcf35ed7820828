"""The error for input that a user can correct."""


class InputError(ValueError):
    """Bad input. `problems` holds one sentence for each cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems
