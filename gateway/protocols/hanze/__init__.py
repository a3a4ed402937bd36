"""This package translates the Hanze protocol."""

from gateway.protocols.hanze.codec import HanzeCodec

CODEC = HanzeCodec
