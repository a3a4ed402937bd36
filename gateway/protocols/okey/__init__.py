from gateway.protocols.okey.codec import OkeyCodec

CODEC = OkeyCodec
