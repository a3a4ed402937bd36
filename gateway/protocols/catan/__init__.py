"""This package translates the Catan protocol."""

from gateway.protocols.catan.codec import CatanCodec

CODEC = CatanCodec
