# Read by redis.sh and sentinel.sh. The deployment sets:
#   REDISES, SENTINELS  the members' names; the first Redis is the primary at the very first start
#   ME                  this member's name
#   REDISCLI_AUTH       the password of them all, if there is one
#
# Each name stands for a fixed address, and is looked up here, once. Sentinel's own lookups block it,
# and 2 s of that put it into TILT mode, in which it starts no failover for 30 s.

trap 'exit 143' TERM

# Logs what is new.
say() {
  [ "$*" = "$said" ] || echo "$*" >&2
  said=$*
}

addresses_of() {
  for name; do
    until getent ahosts "$name" | grep -m 1 -o '^[^ ]*'; do
      say "Waiting for an address for $name."
      sleep 1
    done
  done
}

me=$(addresses_of "$ME")
redises=$(addresses_of $REDISES)
sentinels=$(addresses_of $SENTINELS)
