"""Carries the lines between a browser and its connection to a gateway.

A reload of the page closes its WebSocket. If that happens during a match, the connection to the
gateway stays open for a short time, so that the page can come back and play on.
"""

import asyncio
import contextlib
from asyncio import StreamReader, StreamWriter
from time import monotonic

import msgspec
from starlette.websockets import WebSocket, WebSocketDisconnect

from api_service.play.websocket import STOPPING
from shared._network.relay import GOODBYE
from shared._process.waiting import cancel, is_set_within

NORMAL_CLOSURE = 1000
TRY_AGAIN_LATER = 1013
CHUNK_BYTES = 8192
SEAT_KEPT_S = 10.0
_CLOSE_S = 1
_MAX_MATCH_LINES = 5000
_MATCH_START = "SVR GAME MATCH "
_MATCH_STEPS = ("SVR GAME MOVE ", "SVR GAME YOURTURN ")
_MATCH_ENDS = ("SVR GAME WIN ", "SVR GAME LOSS ", "SVR GAME DRAW ")


class PlayerConnection:
    """One player's connection to a gateway. One browser at a time is attached to it."""

    def __init__(self, reader: StreamReader, writer: StreamWriter, *, keeps_seat: bool) -> None:
        self._reader, self._writer = reader, writer
        self._keeps_seat = keeps_seat
        self._browser: WebSocket | None = None
        self._sender: asyncio.Task[None] | None = None  # It passes the browser's lines on.
        self._match_lines: list[str] = []  # This is empty unless a match can be resumed.
        self._last_match_line_at = 0.0
        self._stop_waiting = asyncio.Event()
        self._is_server_stopping = False

    @property
    def can_resume(self) -> bool:
        return bool(self._match_lines) and self._keeps_seat

    async def serve(self, browser: WebSocket) -> None:
        """Carry lines in both directions until the gateway closes the connection."""
        self._attach(browser)
        try:
            has_heard = await self._pass_gateway_lines()
            self._keeps_seat = False
            last, self._browser = self._browser, None
            if last and has_heard:
                await close(last, NORMAL_CLOSURE, "The server has closed the connection.")
            elif last:
                reason = "Too many connections, in all or from your address."
                await close(last, TRY_AGAIN_LATER, reason)
        finally:
            if self._sender:
                await cancel(self._sender)

    async def resume(self, browser: WebSocket) -> None:
        """Tell a new browser the match so far, and serve it until it is gone or replaced."""
        old_browser, old_sender = self._browser, self._sender
        age_s = monotonic() - self._last_match_line_at
        so_far = msgspec.json.encode({"lines": self._match_lines, "age_seconds": age_s})
        sender = self._attach(browser)
        await _send(browser, f"RESUMED {so_far.decode()}")
        if old_browser:
            await close(old_browser, NORMAL_CLOSURE, "The match goes on in another tab.")
        if old_sender:
            await cancel(old_sender)
        await asyncio.wait([sender])

    def note_server_stop(self) -> None:
        """Stop waiting for a browser. It could not come back, so its match is aborted."""
        self._is_server_stopping = True
        self._stop_waiting.set()

    def _attach(self, browser: WebSocket) -> asyncio.Task[None]:
        self._browser = browser
        self._sender = asyncio.create_task(self._pass_browser_lines(browser))
        return self._sender

    async def _pass_browser_lines(self, browser: WebSocket) -> None:
        # uvloop raises RuntimeError for a closed transport.
        with contextlib.suppress(OSError, RuntimeError):
            while (message := await browser.receive())["type"] == "websocket.receive":
                text = message.get("text") or message.get("bytes", b"").decode(errors="replace")
                self._writer.write(f"{text}\n".encode())
                await self._writer.drain()
            if self._browser is browser:
                self._browser = None
                self._is_server_stopping |= bool(browser.scope["state"].get(STOPPING))
                await self._leave_unless_resumed()

    async def _leave_unless_resumed(self) -> None:
        if self.can_resume and not self._is_server_stopping:
            self._stop_waiting.clear()
            await is_set_within(self._stop_waiting, SEAT_KEPT_S)
            if self._browser:
                return
        self._keeps_seat = False
        if not self._is_server_stopping:
            self._writer.write(GOODBYE)
        self._writer.write_eof()

    async def _pass_gateway_lines(self) -> bool:
        """Return whether the gateway said anything before it closed the connection.

        Reading goes on after the browser has gone. Otherwise the gateway would conclude that the
        API has failed, and not that the player has left.
        """
        rest, has_heard = b"", False
        with contextlib.suppress(OSError):
            while chunk := await self._reader.read(CHUNK_BYTES):
                has_heard = True
                *lines, rest = (rest + chunk).split(b"\n")
                for line in lines:
                    text = line.removesuffix(b"\r").decode(errors="replace")
                    self._remember(text)
                    if self._browser:
                        await _send(self._browser, text)
        return has_heard

    def _remember(self, line: str) -> None:
        """Keep the lines of the running match, from which a page can rebuild it."""
        if line.startswith(_MATCH_ENDS) or len(self._match_lines) >= _MAX_MATCH_LINES:
            self._match_lines = []
            self._stop_waiting.set()
        elif line.startswith(_MATCH_STEPS if self._match_lines else _MATCH_START):
            self._match_lines.append(line)
            self._last_match_line_at = monotonic()


async def _send(browser: WebSocket, text: str) -> None:
    with contextlib.suppress(WebSocketDisconnect, RuntimeError):
        await browser.send_text(text)


async def close(browser: WebSocket, code: int, reason: str) -> None:
    """Close a WebSocket with a reason that the page can show. It may be closed already."""
    with contextlib.suppress(WebSocketDisconnect, RuntimeError, TimeoutError):
        async with asyncio.timeout(_CLOSE_S):
            await browser.close(code, reason)
