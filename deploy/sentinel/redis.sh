# Runs its arguments, a Redis command line, in the role that the Sentinels give this member.
#
# A Redis that has just started may lack the end of its file, or all of it. So it has priority 0, which
# no Sentinel promotes, until it has copied the primary. If it is the primary itself, it stays away
# while a replica can take over, and resumes only when the others have started afresh too.
. "$(dirname "$0")/members.sh"

patience_s=15  # for a Redis that does not answer, and for a failover that does not come

ask() { timeout 2 redis-cli -h "$@" 2>/dev/null | tr -d '\r'; }
field() { echo "$info" | sed -n "s/^$1://p"; }

# The primary's address, if at least two Sentinels answer and none disagrees.
named_primary() {
  answers=$(for sentinel in $sentinels; do
    ask "$sentinel" -p 26379 sentinel get-master-addr-by-name parlour | grep -B 1 -x 6379 | sed 1q
  done)
  [ "$(echo "$answers" | sort -u | wc -l)" -eq 1 ] && echo "$answers" | sed -n 2p | grep .
}

# When a Redis last had an entry added to a stream, by the clock of the primary at that time.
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

# Sorts the other Redises into heirs, which the Sentinels may promote, and fresh and silent ones.
survey() {
  heirs='' fresh='' silent=''
  for other in $redises; do
    [ "$other" != "$me" ] || continue
    info=$(ask "$other" info replication persistence)
    case $(field role),$(field slave_priority),$(field loading) in
      slave,0,0) fresh="$fresh $other" ;;
      slave,0,1 | ,,) silent="$silent $other" ;;
      *) heirs="$heirs $other" ;;
    esac
  done
}

# Sentinels pass over a replica that lost its primary 20 s before they noticed, as when they were
# away themselves. This has it forget when that was, and keeps its data and its offset.
requalify() {
  info=$(ask "$1" info replication)
  [ "$(field master_link_down_since_seconds)" -ge 20 ] 2>/dev/null || return
  printf 'multi\nreplicaof no one\nreplicaof %s 6379\nexec\n' "$me" | ask "$1" >/dev/null
}

# For a primary without data: succeeds if no other has any, and else makes the newest one its heir.
all_are_empty() {
  newest='' newest_ms=0
  for other in $fresh; do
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
  survey
  waited_s=$(($(date +%s) - named_since))
  if [ -n "$heirs" ]; then
    say "This Redis was the primary; waiting for the Sentinels to promote a replica."
    [ "$waited_s" -lt "$patience_s" ] || for heir in $heirs; do requalify "$heir"; done
    return 1
  elif [ -z "$fresh" ] || { [ -n "$silent" ] && [ "$waited_s" -lt "$patience_s" ]; }; then
    say "This Redis is the primary; waiting for$silent."
    return 1
  fi
  [ -f appendonlydir/appendonly.aof.manifest ] || all_are_empty
}

# At a cold start the Sentinels hold an election before the primary is up, which must not find an heir.
sentinels_are_calm() {
  flags=$(for sentinel in $sentinels; do
    ask "$sentinel" -p 26379 sentinel master parlour | sed -n '/^flags$/{n;p;}'
  done)
  [ "$(echo "$flags" | grep -cx master)" -ge 2 ] && ! echo "$flags" | grep -q failover
}

become_heir_once_in_step() {
  here=${LOOPBACK:-127.0.0.1}
  while sleep 0.3; do
    info=$(ask "$here" info replication persistence)
    rewriting=$(field aof_rewrite_in_progress)$(field aof_rewrite_scheduled)
    case $(field role),$(field master_link_down_since_seconds),$rewriting in
      slave,,00) sentinels_are_calm || continue ;;
      slave,[0-9]* | master,*) ;;  # it is -1 until there has been a link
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
    (become_heir_once_in_step &)
    break
  elif named_since=${named_since:-$(date +%s)} && may_resume && [ "$(named_primary)" = "$me" ]; then
    say "Starting as the primary."
    break
  fi
  sleep 0.5
done

# The official image's entry point gives up root.
exec $(command -v docker-entrypoint.sh) "$@" --replica-announce-ip "$me" \
  ${REDISCLI_AUTH:+--masterauth "$REDISCLI_AUTH"} --repl-diskless-sync-delay 0 --repl-backlog-size 64mb
