"""This package translates the Okey protocol."""

from gateway.protocols.okey.codec import OkeyCodec

CODEC = OkeyCodec
