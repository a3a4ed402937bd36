from gateway.protocols.roborally.codec import RoboRallyCodec

CODEC = RoboRallyCodec
