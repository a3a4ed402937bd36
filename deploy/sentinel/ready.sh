# This script succeeds if this Redis is the primary, or a replica that follows it and could take over.
info=$(redis-cli -h "${LOOPBACK:-127.0.0.1}" info replication persistence | tr -d '\r')
has() { echo "$info" | grep -qx "$1"; }
has loading:0 && { has role:master || { has master_link_status:up && ! has slave_priority:0; }; }
