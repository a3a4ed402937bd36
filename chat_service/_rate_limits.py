"""This module limits how fast each connection may send chat messages.

The counts are only kept in memory. When another worker takes the chat over, everyone may send a
full burst again.
"""


class RateLimits:
    """Each speaker has a token bucket that holds `burst` messages and refills at `per_second`."""

    def __init__(self, per_second: float, burst: int) -> None:
        self._interval_s = 1 / per_second
        self._burst_s = burst / per_second
        # This maps a speaker's connection id to the time when their bucket is full again.
        self._full_at: dict[int, float] = {}
        self._forget_at = 0.0

    def take(self, speaker: int, now: float, messages: float = 1) -> bool:
        """Take `messages` from the speaker's bucket, or return false if it holds too few.

        An amount that is larger than a whole burst costs one full bucket.
        """
        if now >= self._forget_at:
            self._full_at = {conn: at for conn, at in self._full_at.items() if at > now}
            self._forget_at = now + self._burst_s
        cost_s = min(messages * self._interval_s, self._burst_s)
        full_at = max(self._full_at.get(speaker, now), now) + cost_s
        if full_at - now > self._burst_s + 1e-6:
            return False
        self._full_at[speaker] = full_at
        return True
