"""One log line per event, on standard error."""

import logging
import sys
from typing import Protocol

from shared._process.importing import hidden_package

with hidden_package(
    "rich"
):  # structlog would load it, and Pygments, for tracebacks that we do not want
    import structlog

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()


class _LibraryLogs(logging.Handler):
    """Gives what libraries log, such as asyncio's uncaught errors, the same form as the rest."""

    def emit(self, record: logging.LogRecord) -> None:
        say = log.error if record.levelno >= logging.ERROR else log.warning
        say(record.getMessage().strip(), logger=record.name, exc_info=record.exc_info)


_library_logs = _LibraryLogs(logging.WARNING)


class LogOptions(Protocol):
    """`LogSettings` has these fields. It is not imported, because loading the settings logs."""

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
