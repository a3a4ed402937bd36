"""This module decides how long a client waits for the refusal of a wrong key.

Only wrong keys wait. So a guesser cannot lock out a team, or the other students behind the same
address.
"""

from time import monotonic

from shared._network.sockets import plain_address

_FREE_ATTEMPTS = 3
_FIRST_DELAY_S = 0.5
_MAX_DELAY_S = 4.0
_FORGOTTEN_AFTER_S = 60
_MAX_ADDRESSES = 10_000


class WrongKeys:
    def __init__(self) -> None:
        # Each address has its number of wrong keys and the time of the last. The oldest is first.
        self._attempts: dict[str, tuple[int, float]] = {}

    def delay_after_wrong_key(self, address: str) -> float:
        """Count a wrong key from this address, and return the seconds that its answer must wait."""
        address, now = plain_address(address), monotonic()
        count, last_at = self._attempts.pop(address, (0, now))
        count = 1 if now - last_at > _FORGOTTEN_AFTER_S else count + 1
        self._attempts[address] = (count, now)
        if len(self._attempts) > _MAX_ADDRESSES:
            del self._attempts[next(iter(self._attempts))]
        if count <= _FREE_ATTEMPTS:
            return 0
        return min(_FIRST_DELAY_S * 2.0 ** min(count - _FREE_ATTEMPTS - 1, 10), _MAX_DELAY_S)
