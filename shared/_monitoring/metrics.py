"""These are our Prometheus metrics. Each process reports those that it uses."""

from time import monotonic

from prometheus_client import Counter, Gauge, Histogram

PEAK_HOLD_S = 30  # This is twice the usual time between two scrapes by Prometheus.


class PeakGauge(Gauge):
    """This gauge keeps showing a peak for a while, so that a short peak is not missed."""

    _peak = 0.0
    _held_until = 0.0

    def set(self, value: float) -> None:
        now = monotonic()
        if value >= self._peak or now >= self._held_until:
            self._peak, self._held_until = value, now + PEAK_HOLD_S
            super().set(value)


CONNECTIONS = Gauge("parlour_connections", "Open client connections", ["realm"])
REFUSALS = Counter("parlour_refusals", "Commands refused", ["realm"])
DROPPED = Counter("parlour_dropped_connections", "Connections closed at a limit", ["cause"])
COMMAND_SECONDS = Histogram(
    "parlour_command_seconds",
    "From reading a command to writing its reply; one sample per batch",
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5),
)
COMMANDS = Counter("parlour_commands", "Commands handled", ["service"])
FAILED_COMMANDS = Counter("parlour_failed_commands", "Commands that raised", ["service"])
# A partition is one Redis stream and the state behind it. One worker at a time owns it.
PARTITIONS = Gauge("parlour_partitions", "Streams that this worker owns", ["service"])
TAKEOVERS = Counter("parlour_takeovers", "Streams that this worker has loaded", ["service"])
STREAM_LAG = PeakGauge(
    "parlour_stream_lag_seconds", "Age of the oldest waiting command; a recent peak", ["service"]
)
MATCHES = Gauge("parlour_matches", "Running matches", ["partition"])
RECORDED = Counter("parlour_recorded_results", "Results written to SQL")
