"""The command line and the benchmarks call a running server's HTTP API with this client."""

import contextlib
import json
from http import HTTPStatus
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from shared.errors import SetupError


class ServerUnavailable(SetupError):
    """The server did not answer, or it cannot serve the request now. Trying again may help."""

    answer: Any = None
    """This is the JSON that the server sent with its error, if it sent any."""


class RequestRefused(SetupError):
    """The server has refused a request. The error's text puts field names in backticks."""


class AdminClient:
    def __init__(self, url: str, token: str = "", timeout_s: float = 30) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self.url.startswith(("http://", "https://")):
            raise SetupError(f"--url must start with http:// or https://, unlike {url!r}.")
        self._token = token
        self._timeout_s = timeout_s
        # No proxy is used, so that none sees the token.
        self._opener = build_opener(ProxyHandler({}))

    def get(self, path: str, *, as_admin: bool = False) -> Any:
        return self.call("GET", path, None, as_admin)

    def post(self, path: str, body: dict[str, Any] | None = None) -> Any:
        return self.call("POST", path, json.dumps(body or {}).encode(), as_admin=True)

    def patch(self, path: str, body: dict[str, Any]) -> Any:
        return self.call("PATCH", path, json.dumps(body).encode(), as_admin=True)

    def delete(self, path: str) -> Any:
        return self.call("DELETE", path, None, as_admin=True)

    def download(self, path: str) -> bytes:
        return self._fetch("GET", path, None, as_admin=False)

    def call(
        self, method: str, path: str, body: bytes | None = None, as_admin: bool = False
    ) -> Any:
        answer = self._fetch(method, path, body, as_admin)
        try:
            return json.loads(answer)
        except ValueError:
            raise SetupError(f"{self.url} is not a Parlour server.") from None

    def _fetch(self, method: str, path: str, body: bytes | None, as_admin: bool) -> bytes:
        if as_admin and not self._token:
            raise SetupError(
                "This needs the admin token: set PARLOUR_ADMIN_TOKEN, or pass the server's "
                "--data-dir."
            )
        try:
            request = Request(
                self.url + path, body, {"Content-Type": "application/json"}, method=method
            )
            if as_admin:
                bearer = f"Bearer {self._token}".encode().decode("latin-1")
                request.add_unredirected_header("Authorization", bearer)
            with self._opener.open(request, timeout=self._timeout_s) as answer:
                return b"null" if answer.status == HTTPStatus.NO_CONTENT else bytes(answer.read())
        except HTTPError as error:
            raise _error_for(error) from None
        except (OSError, HTTPException):
            problem = f"Nothing answers at {self.url}; is `parlour serve` running?"
            raise ServerUnavailable(problem) from None
        except ValueError:
            raise SetupError(f"{self.url} is not a Parlour server.") from None


def _error_for(error: HTTPError) -> SetupError:
    if error.code == HTTPStatus.UNAUTHORIZED:
        return SetupError("The server does not accept this admin token.")
    answer, text = None, f"The server answered {error.code} {error.reason}."
    with contextlib.suppress(OSError, HTTPException, ValueError, LookupError, TypeError):
        answer = json.load(error)
        text = str(answer["detail"])
    if error.code < HTTPStatus.INTERNAL_SERVER_ERROR:
        return RequestRefused(text)
    unavailable = ServerUnavailable(text)
    unavailable.answer = answer
    return unavailable
