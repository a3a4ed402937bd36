"""This module registers a RoboRally bot with the server, and sends its requests."""

from itertools import count

from bots.client import BotOptions, Wire
from shared.errors import SetupError

NOT_ALLOWED = "MESSAGE_NOT_ALLOWED_IN_CURRENT_STATE"


class Seated(Exception):
    """The server has put the bot into a game while it was asking about something else."""


class Session:
    def __init__(self, wire: Wire) -> None:
        self.name = ""
        self.send = wire.send
        self._wire = wire

    async def hear(self) -> list[str]:
        """Read the server's next line, and return its fields."""
        fields = [field.strip(" ") for field in (await self._wire.line()).split("|")]
        if fields[0] == "CONNECTION_CLOSED":
            raise ConnectionError(f"the server closed the connection ({fields[-1]})")
        return fields

    async def ask(self, line: str, *answers: str) -> list[str]:
        """Send a request, and return the first reply that starts with one of `answers`.

        The refusal `NOT_ALLOWED` counts as a reply too. All other lines are skipped.
        """
        self.send(line)
        while (fields := await self.hear())[0] not in (*answers, NOT_ALLOWED):
            if fields == ["PLAYER_JOINED", self.name]:
                raise Seated
        return fields

    async def register(self, options: BotOptions) -> None:
        answers = ("INTRODUCTION_SUCCESSFUL", "SERVER_ACCESS_DENIED")
        if await self.ask(f"INTRODUCE | Parlour | {options.password}", *answers) != [answers[0]]:
            raise SetupError("The server refused the password; see --password.")
        answers = ("REGISTRATION_SUCCESSFUL", "NAME_ALREADY_IN_USE")
        refusals = ("REGISTRATION_DENIED", "INCORRECT_NUMBER_OF_PARAMETERS")
        for attempt in count(1):
            self.name = options.name.strip() + (f"x{attempt}" if attempt > 1 else "")
            answer, *_ = await self.ask(f"REGISTER | {self.name}", *answers, *refusals)
            if answer == answers[0]:
                return
            if answer != answers[1]:
                raise SetupError(f"The server refused the name {self.name!r}.")
