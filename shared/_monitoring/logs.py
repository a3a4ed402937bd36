"""This module sets up logging, which writes one line for each event to standard error."""

import logging
import sys
from typing import Protocol

from shared._process.importing import hidden_package

with hidden_package(
    "rich"
):  # structlog would import Rich and Pygments, for a style of traceback that we do not use.
    import structlog

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()


class _LibraryLogs(logging.Handler):
    """This handler gives the log lines of libraries, such as asyncio, the same form as ours."""

    def emit(self, record: logging.LogRecord) -> None:
        say = log.error if record.levelno >= logging.ERROR else log.warning
        say(record.getMessage().strip(), logger=record.name, exc_info=record.exc_info)


_library_logs = _LibraryLogs(logging.WARNING)


class LogOptions(Protocol):
    """`LogSettings` has these fields. Importing that class here would make an import cycle."""

    @property
    def level(self) -> str: ...

    @property
    def format(self) -> str: ...


def configure_logs(settings: LogOptions, service: str) -> None:
    # Tracebacks are plain text: richer ones show local variables, and those can be passwords.
    renderer: structlog.typing.Processor = (
        structlog.processors.JSONRenderer()
        if settings.format == "json"
        else structlog.dev.ConsoleRenderer(
            colors=sys.stderr.isatty(), exception_formatter=structlog.dev.plain_traceback
        )
    )
    structlog.contextvars.bind_contextvars(service=service)
    structlog.configure(
        processors=[
            structlog.contextvars.merge_contextvars,
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.processors.format_exc_info,
            renderer,
        ],
        wrapper_class=structlog.make_filtering_bound_logger(
            logging.getLevelNamesMapping()[settings.level.upper()]
        ),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
    )
    logging.getLogger().addHandler(_library_logs)
    logging.captureWarnings(True)
