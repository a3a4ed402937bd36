"""These admin routes turn the secrets that the admin has just received into files.

They store nothing. The caller sends the secrets, because the server keeps only their hashes.
"""

from fastapi import Request, Response
from pydantic import BaseModel, Field

from api_service import _team_handouts as handouts
from api_service.http.admin_access import admin_router

router = admin_router("/api/admin/teams", "teams")


class HandoutTeam(BaseModel):
    name: str
    login: str
    token: str


class HandoutColumn(BaseModel):
    heading: str


class HandoutRow(BaseModel):
    name: str
    other_cells: list[str]


class Handout(BaseModel):
    teams: list[HandoutTeam]
    other_columns: list[HandoutColumn] = Field(
        default=[], max_length=1000, description="As /api/admin/class-list gave them"
    )
    rows: list[HandoutRow] = Field(default=[], description="As /api/admin/class-list gave them")
    server_url: str = Field(
        default="",
        max_length=500,
        description="Where students reach the server. Default: the address of this request",
    )

    def secrets(self) -> list[handouts.Secrets]:
        return [handouts.Secrets(team.name, team.login, team.token) for team in self.teams]


@router.post("/sheet", response_class=Response)
def write_sheet(wanted: Handout) -> Response:
    """Return a CSV file for a mail merge, with the class list's other columns."""
    headings = [column.heading for column in wanted.other_columns]
    rows = [(row.name, row.other_cells) for row in wanted.rows]
    return _download(handouts.sheet(wanted.secrets(), headings, rows), "text/csv", "teams.csv")


@router.post("/slips", response_class=Response)
def write_slips(wanted: Handout, request: Request) -> Response:
    """Return an HTML page to print, with a slip for each team."""
    page = handouts.slips(wanted.secrets(), wanted.server_url or str(request.base_url))
    return _download(page, "text/html", "slips.html")


def _download(content: bytes, media_type: str, filename: str) -> Response:
    headers = {
        "Cache-Control": "no-store",
        "Content-Disposition": f'attachment; filename="{filename}"',
    }
    return Response(content, media_type=media_type, headers=headers)
