"""This admin route reads the names in a class list. It stores nothing."""

from asyncio import to_thread
from typing import Annotated, Literal

from fastapi import HTTPException, Query, Request
from pydantic import BaseModel, Field

from api_service.http.admin_access import admin_router
from shared._class_lists.reader import parse_class_list
from shared._class_lists.results import Column, ColumnQuestion, Entry, SkippedRow
from shared._files.textfile import MAX_BYTES
from shared.errors import SetupError

router = admin_router("/api/admin", "teams")
_FILE_AS_BODY = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}


class ReadClassList(BaseModel):
    question: str | None = Field(
        default=None, description="If it is set, send the file again with a candidate's `choice`"
    )
    candidates: list[Column] = []
    column: Column | None = Field(default=None, description="The names are from this column")
    why: str = Field(default="", description="Why this column was taken")
    names: list[str] = []
    other_columns: list[Column] = []
    rows: list[Entry] = Field(default=[], description="Each row's name and other cells")
    skipped: list[SkippedRow] = []


@router.post("/class-list", openapi_extra=_FILE_AS_BODY)
async def read_class_list(
    request: Request,
    column: Annotated[str, Query(max_length=1000, description="A heading, or a number")] = "",
    purpose: Literal["players", "teams"] = "players",
    filename: Annotated[str, Query(max_length=255, description="For messages")] = "",
) -> ReadClassList:
    """Read the class list whose bytes are the body, or ask which of its columns has the names."""
    source, data = filename or "The class list", bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > MAX_BYTES:
            raise HTTPException(413, f"{source}: is larger than the limit of {MAX_BYTES:,} bytes.")
    try:
        found = await to_thread(
            parse_class_list, bytes(data), source, column, for_teams=purpose == "teams"
        )
    except ColumnQuestion as question:
        return ReadClassList(question=str(question), candidates=question.candidates)
    except SetupError as error:
        raise HTTPException(422, str(error)) from None
    return ReadClassList(**vars(found))
