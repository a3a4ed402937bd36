"""This module gives the teacher the teams' new secrets: on the screen, as a sheet and as slips."""

import contextlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import typer

from api_service import _team_handouts as handouts
from parlour._class_list_dialogue import can_ask
from parlour._secret_files import SecretFile, new_secret_file
from shared._class_lists.results import ClassList
from shared._network.sockets import is_loopback
from shared.errors import SetupError


@dataclass
class Handover:
    sheet: SecretFile | None
    slips: SecretFile | None
    server_url: str
    class_list: ClassList | None
    teams: list[handouts.Secrets] = field(default_factory=list)

    def receive(self, team: dict[str, str]) -> None:
        self.teams.append(handouts.Secrets(team["name"], team["login"], team["token"]))

    def hand_over(self) -> None:
        """Write the files and print the secrets. If one of these fails, the others still happen."""
        written, failed = [], []
        for file, content in self._contents():
            try:
                file.write(content)
                written.append(f"Wrote {file.path}. Delete it when the teams have their secrets.")
            except OSError as error:
                failed.append(f"{file.path}: cannot be written ({error.strerror}).")
        _print_secrets(self.teams)
        for line in written:
            print(line)
        if failed:
            raise SetupError(" ".join([*failed, "Copy the secrets from above."]))

    def _contents(self) -> Iterator[tuple[SecretFile, bytes]]:
        if self.sheet:
            listed = self.class_list
            headings = [column.heading for column in listed.other_columns] if listed else []
            rows = [(row.name, row.other_cells) for row in listed.rows] if listed else []
            yield self.sheet, handouts.sheet(self.teams, headings, rows)
        if self.slips:
            yield self.slips, handouts.slips(self.teams, self.server_url)


@contextlib.contextmanager
def handing_over(
    sheet: Path | None, slips: Path | None, server_url: str, class_list: ClassList | None
) -> Iterator[Handover]:
    """Create the files first. At the end, hand over the received secrets, even after an error."""
    if sheet and slips and sheet.absolute() == slips.absolute():
        raise SetupError("--sheet and --slips need a file each.")
    with contextlib.ExitStack() as files:
        handover = Handover(
            sheet=files.enter_context(new_secret_file(sheet)) if sheet else None,
            slips=files.enter_context(new_secret_file(slips)) if slips else None,
            server_url=server_url,
            class_list=class_list,
        )
        try:
            yield handover
        finally:
            if handover.teams:
                handover.hand_over()


def url_for_students(given: str, own_url: str) -> str:
    """Return the server's address for the slips. Ask or warn if only this machine can use it."""
    host = urlsplit(own_url).hostname or ""
    if not given and (host == "localhost" or is_loopback(host)):
        if can_ask():
            given = typer.prompt("Under which address do students reach the server?", own_url)
        else:
            print(f"The slips name {own_url}, which works only on this machine; see --public-url.")
    url = given.strip() or own_url
    return url if "://" in url else f"http://{url}"


def _print_secrets(teams: list[handouts.Secrets]) -> None:
    # `print_table` would break a long line, and a secret must stay in one piece to be copied.
    rows = [handouts.Secrets("name", "login", "token"), *teams]
    name_width, login_width = (max(len(row[index]) for row in rows) for index in (0, 1))
    for name, login, token in rows:
        print(f"{name:{name_width}}  {login:{login_width}}  {token}")
    print("These secrets are shown only this once. `parlour teams reset` makes new ones.")
    try:
        "".join(team.name for team in teams).encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        print("This terminal shows some letters as codes, such as \\xeb. Type the letter itself.")
