# The arguments are Redis's command line. This script runs it in the role that the Sentinels assign.
#
# A Redis that has just started may lack the end of its file, or all of it. So it has priority 0, which
# no Sentinel promotes, until it has copied the primary. If it was the primary itself, it does not
# start while a replica can take over. It is the primary again only if the others have restarted too.
. "$(dirname "$0")/members.sh"

timeout_s=15  # We wait this long for a Redis to answer, and for a failover to begin.

ask() { timeout 2 redis-cli -h "$@" 2>/dev/null | tr -d '\r'; }
field() { echo "$info" | sed -n "s/^$1://p"; }

# Print the primary's address, if at least two Sentinels answer and none disagrees.
named_primary() {
  answers=$(for sentinel in $sentinels; do
    ask "$sentinel" -p 26379 sentinel get-master-addr-by-name parlour | grep -B 1 -x 6379 | sed 1q
  done)
  [ "$(echo "$answers" | sort -u | wc -l)" -eq 1 ] && echo "$answers" | sed -n 2p | grep .
}

# Print the time of the newest stream entry that a Redis has. It is by the clock of the primary that
# wrote it.
last_write_ms() {
  ask "$1" eval_ro '
    local last, cursor = 0, "0"
    repeat
      local page = redis.call("SCAN", cursor, "TYPE", "stream", "COUNT", 1000)
      for _, key in ipairs(page[2]) do
        local about = redis.call("XINFO", "STREAM", key)
        for i = 1, #about, 2 do
          if about[i] == "last-generated-id" then
            last = math.max(last, tonumber(string.match(about[i + 1], "%d+")))
          end
        end
      end
      cursor = page[1]
    until cursor == "0"
    return last' 0 | grep -x '[0-9][0-9]*'
}

# Sort the other Redises into those that the Sentinels may promote, those that have restarted and not
# yet copied a primary, and those that do not answer.
sort_other_redises() {
  promotable='' restarted='' silent=''
  for other in $redises; do
    [ "$other" != "$me" ] || continue
    info=$(ask "$other" info replication persistence)
    case $(field role),$(field slave_priority),$(field loading) in
      slave,0,0) restarted="$restarted $other" ;;
      slave,0,1 | ,,) silent="$silent $other" ;;
      *) promotable="$promotable $other" ;;
    esac
  done
}

# Sentinels do not promote a replica that lost its primary 20 s before they noticed, which happens when
# they were down themselves. This resets the replica's time without a primary, and keeps its data.
reset_time_without_primary() {
  info=$(ask "$1" info replication)
  [ "$(field master_link_down_since_seconds)" -ge 20 ] 2>/dev/null || return
  printf 'multi\nreplicaof no one\nreplicaof %s 6379\nexec\n' "$me" | ask "$1" >/dev/null
}

# A primary without data calls this. It succeeds if no other Redis has any data. Otherwise it lets the
# Sentinels promote the Redis with the newest data.
all_are_empty() {
  newest='' newest_ms=0
  for other in $restarted; do
    ms=$(last_write_ms "$other") || return
    [ "$ms" -le "$newest_ms" ] || newest=$other newest_ms=$ms
  done
  if [ -n "$newest" ]; then
    say "This Redis has lost its data; $newest has the newest, and may take over."
    ask "$newest" config set replica-priority 100 >/dev/null
  elif [ -n "$silent" ]; then
    say "This Redis has no data; waiting for$silent, which may have."
  fi
  [ -z "$newest$silent" ]
}

may_resume() {
  sort_other_redises
  waited_s=$(($(date +%s) - named_since))
  if [ -n "$promotable" ]; then
    say "This Redis was the primary; waiting for the Sentinels to promote a replica."
    [ "$waited_s" -lt "$timeout_s" ] || for replica in $promotable; do reset_time_without_primary "$replica"; done
    return 1
  elif [ -z "$restarted" ] || { [ -n "$silent" ] && [ "$waited_s" -lt "$timeout_s" ]; }; then
    say "This Redis is the primary; waiting for$silent."
    return 1
  fi
  [ -f appendonlydir/appendonly.aof.manifest ] || all_are_empty
}

# When all members start together, the Sentinels begin a failover before the primary is up. It must
# find no replica to promote, so a replica waits until this succeeds.
no_failover_is_running() {
  flags=$(for sentinel in $sentinels; do
    ask "$sentinel" -p 26379 sentinel master parlour | sed -n '/^flags$/{n;p;}'
  done)
  [ "$(echo "$flags" | grep -cx master)" -ge 2 ] && ! echo "$flags" | grep -q failover
}

allow_promotion_after_sync() {
  here=${LOOPBACK:-127.0.0.1}
  while sleep 0.3; do
    info=$(ask "$here" info replication persistence)
    rewriting=$(field aof_rewrite_in_progress)$(field aof_rewrite_scheduled)
    case $(field role),$(field master_link_down_since_seconds),$rewriting in
      slave,,00) no_failover_is_running || continue ;;
      slave,[0-9]* | master,*) ;;  # The number is -1 until there has been a link.
      *) continue ;;
    esac
    [ "$(ask "$here" config set replica-priority 100)" != OK ] || return
  done
}

while :; do
  if ! primary=$(named_primary); then
    say "Waiting for two Sentinels to agree on the primary."
    named_since=''
  elif [ "$primary" != "$me" ]; then
    say "Starting as a replica of $primary."
    set -- "$@" --replicaof "$primary" 6379 --replica-priority 0
    (allow_promotion_after_sync &)
    break
  elif named_since=${named_since:-$(date +%s)} && may_resume && [ "$(named_primary)" = "$me" ]; then
    say "Starting as the primary."
    break
  fi
  sleep 0.5
done

# The official image's entry point switches from root to an ordinary user.
exec $(command -v docker-entrypoint.sh) "$@" --replica-announce-ip "$me" \
  ${REDISCLI_AUTH:+--masterauth "$REDISCLI_AUTH"} --repl-diskless-sync-delay 0 --repl-backlog-size 64mb
