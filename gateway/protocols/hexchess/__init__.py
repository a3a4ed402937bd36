from gateway.protocols.hexchess.codec import HexChessCodec

CODEC = HexChessCodec
