# redis.sh and sentinel.sh include this script. A member is a Redis or a Sentinel. The deployment sets:
#   REDISES, SENTINELS  the members' names; the first Redis is the primary in a new deployment
#   ME                  this member's name
#   REDISCLI_AUTH       the password of all members, if there is one
#
# Each name stands for a fixed address, and is looked up here, once. A Sentinel blocks during its own
# lookups, and after 2 s of that it enters TILT mode, in which it starts no failover for 30 s.

trap 'exit 143' TERM

# Log a message, unless it is the same as the last one.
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
