"""A clock check is a match's question to a gateway: how long has this client had its prompt?

The prompt is the message that asks for a move. The gateway first handles the frames that arrived
before the question, so that a move is timed by its arrival. But a flood of frames must not delay
the answer for long.
"""

from dataclasses import dataclass

# A check is answered at the latest when this many frames have been taken since it arrived.
FRAMES_OF_GRACE = 32


@dataclass(slots=True)
class ClockCheck:
    """This class holds a clock check that the gateway has not answered yet."""

    match: int
    serial: int
    late_bytes: int = 0  # This many bytes have been received since the check arrived.
    frames_run: int = 0

    def is_due_before_frame(self, buffered_bytes: int) -> bool:
        """Count the next frame, and return true if the check must be answered before it runs.

        `buffered_bytes` is the amount of input that is left after that frame.
        """
        self.frames_run += 1
        return self.frames_run >= FRAMES_OF_GRACE or buffered_bytes < self.late_bytes
