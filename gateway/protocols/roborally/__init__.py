"""This package translates the RoboRally protocol."""

from gateway.protocols.roborally.codec import RoboRallyCodec

CODEC = RoboRallyCodec
