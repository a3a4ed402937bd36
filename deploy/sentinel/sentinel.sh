# This script starts a Sentinel, and passes its arguments on as options. It rewrites sentinel.conf with
# the current addresses and password, and keeps the primary and the epochs from the former file.
. "$(dirname "$0")/members.sh"

former() { [ ! -f sentinel.conf ] || sed -n "s/^$1//p" sentinel.conf; }
# The id is made from the name. So each Sentinel knows the others before any Redis runs, and a
# Sentinel that has lost its volume is not counted as a fourth.
id_of() { echo "$1" | sha1sum | cut -c 1-40; }

primary=$(former 'sentinel monitor parlour ' | cut -d ' ' -f 1)
primary=$(former "# $primary is ")
primary=$(addresses_of "${primary:-${REDISES%% *}}")

umask 077
{
  cat <<END
port 26379
protected-mode no
sentinel myid $(id_of "$ME")
sentinel announce-ip $me
sentinel monitor parlour $primary 6379 2
sentinel down-after-milliseconds parlour 2000
sentinel failover-timeout parlour 3000
sentinel parallel-syncs parlour 2
END
  [ ! -f sentinel.conf ] || grep -E '^sentinel (current|config|leader)-epoch ' sentinel.conf
  if [ -n "$REDISCLI_AUTH" ]; then
    echo "requirepass \"$REDISCLI_AUTH\""
    echo "sentinel auth-pass parlour \"$REDISCLI_AUTH\""
  fi
  for redis in $REDISES; do
    address=$(addresses_of "$redis")
    echo "# $address is $redis"
    [ "$address" = "$primary" ] || echo "sentinel known-replica parlour $address 6379"
  done
  for other in $SENTINELS; do
    [ "$other" = "$ME" ] ||
      echo "sentinel known-sentinel parlour $(addresses_of "$other") 26379 $(id_of "$other")"
  done
} >sentinel.conf.new && sync sentinel.conf.new && mv sentinel.conf.new sentinel.conf || exit 1

# The official image's entry point switches from root to an ordinary user.
exec $(command -v docker-entrypoint.sh) redis-server "$PWD/sentinel.conf" --sentinel "$@"
