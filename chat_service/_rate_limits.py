"""A rate limit per speaker. It is not stored: a takeover refills everyone's allowance."""


class RateLimits:
    def __init__(self, per_second: float, burst: int) -> None:
        self._interval_s = 1 / per_second
        self._burst_s = burst / per_second
        self._full_at: dict[int, float] = {}
        self._forget_at = 0.0

    def take(self, speaker: int, now: float, messages: float = 1) -> bool:
        """More `messages` than a burst holds take a full allowance."""
        if now >= self._forget_at:
            self._full_at = {conn: at for conn, at in self._full_at.items() if at > now}
            self._forget_at = now + self._burst_s
        cost_s = min(messages * self._interval_s, self._burst_s)
        full_at = max(self._full_at.get(speaker, now), now) + cost_s
        if full_at - now > self._burst_s + 1e-6:
            return False
        self._full_at[speaker] = full_at
        return True
