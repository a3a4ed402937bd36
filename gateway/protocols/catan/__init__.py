from gateway.protocols.catan.codec import CatanCodec

CODEC = CatanCodec
