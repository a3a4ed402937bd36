"""This package translates the HexChess protocol."""

from gateway.protocols.hexchess.codec import HexChessCodec

CODEC = HexChessCodec
