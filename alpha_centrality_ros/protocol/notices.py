"""What a robot has to tell its operator."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """Something that the robot's operator should be told."""

    text: str
    warning: bool = True
