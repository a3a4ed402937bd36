from gateway.protocols.hanze.codec import HanzeCodec

CODEC = HanzeCodec
