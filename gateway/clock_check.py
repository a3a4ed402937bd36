"""A match's question to a gateway: how long has this client had its prompt?

The answer goes behind the frames that came before the question, so that a move is timed by its
arrival. But a flood of them must not put the answer off.
"""

from dataclasses import dataclass

FRAMES_OF_GRACE = 32


@dataclass(slots=True)
class ClockCheck:
    match: int
    serial: int
    late_bytes: int = 0  # received since it came
    frames_run: int = 0

    def is_due_before_frame(self, buffered_bytes: int) -> bool:
        """For each frame that is about to run, with how much input is left behind it."""
        self.frames_run += 1
        return self.frames_run >= FRAMES_OF_GRACE or buffered_bytes < self.late_bytes
