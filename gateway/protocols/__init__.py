"""Each package here translates one protocol, and offers its codec class as `CODEC`.

These packages do no I/O and contain no game rules.
"""
