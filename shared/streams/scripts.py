"""These are our Lua scripts for Redis. Each is atomic, and each uses only Redis's own clock.

They may run while Redis is over its memory limit, because running matches must be able to finish.
In that case the lobby stops new matches.
"""

import hashlib

from shared.streams.layout import _LAST_GATEWAY_CHECK, DRAINING, GATEWAY_PREFIX, GATEWAYS, MARKS

ALL: list[str] = []
DESPITE_FULL_MEMORY = ("EVAL", "#!lua flags=allow-oom\nreturn redis.call(unpack(ARGV))", 0)
"""Put these words before a small write that must work even when Redis's memory is full."""

_NOW = "local time = redis.call('TIME'); local now = time[1] * 1000 + math.floor(time[2] / 1000)"
_RETIRE = f"""
local function retire(id)
  if redis.call('HDEL', '{GATEWAYS}', id) == 0 then return end
  redis.call('HDEL', '{DRAINING}', id)
  local base = '{GATEWAY_PREFIX}' .. id
  local will = redis.call('HGETALL', base .. ':will')
  for i = 1, #will, 2 do redis.call('XADD', will[i], '*', 'm', will[i + 1]) end
  redis.call('DEL', base .. ':will', base .. ':events', base .. ':batch')
end
"""


def _script(body: str) -> str:
    source = f"#!lua flags=allow-oom\n{body}"
    ALL.append(source)
    return hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest()


# This script stores the format and the number of game partitions (ARGV) in the hash META (KEYS),
# unless they are there. It returns the stored values.
SET_UP = _script("""
redis.call('HSETNX', KEYS[1], 'format', ARGV[1])
redis.call('HSETNX', KEYS[1], 'game_partitions', ARGV[2])
return redis.call('HMGET', KEYS[1], 'format', 'game_partitions')
""")

# This script commits a worker's batch. KEYS are the leases and the cursors. ARGV has three parts: a
# count and that many (partition, lease, cursor); a count and that many (gateway, deliveries); and
# the writes, each as its length and its words. If another worker has taken one of the leases, the
# script writes nothing and returns 0.
COMMIT = _script(f"""
local at, names, cursors = 2 + 3 * ARGV[1], {{}}, {{}}
for n = 1, ARGV[1] do
  names[n], cursors[2 * n - 1], cursors[2 * n] = ARGV[3 * n - 1], ARGV[3 * n - 1], ARGV[3 * n + 1]
end
for n, lease in ipairs(redis.call('HMGET', KEYS[1], unpack(names))) do
  if lease ~= ARGV[3 * n] then return 0 end
end
redis.call('HSET', KEYS[2], unpack(cursors))
local writes = at + 1 + 2 * ARGV[at]
for i = at + 1, writes - 1, 2 do
  if redis.call('HEXISTS', '{GATEWAYS}', ARGV[i]) == 1 then
    redis.call('XADD', '{GATEWAY_PREFIX}' .. ARGV[i] .. ':events', '*', 'm', ARGV[i + 1])
  end
end
while writes <= #ARGV do
  local last = writes + ARGV[writes]
  redis.call(unpack(ARGV, writes + 1, last))
  writes = last + 1
end
return 1
""")

# This script renews a worker's leases. It gives up the partitions beyond the worker's fair share,
# and claims free ones up to that share. KEYS are the leases, epochs, cursors, workers and the wake
# stream. ARGV is the worker, the length of a lease in ms (0 gives all up), 1 if the worker has no
# state in memory, the prefix of the streams, and the partitions. It returns the worker's lag in ms,
# and then (partition, lease, cursor) for each partition that the worker owns.
BALANCE = _script(f"""
{_NOW}
local me, term, fresh, count = ARGV[1], tonumber(ARGV[2]), ARGV[3] == '1', #ARGV - 4
local wake = false
if term > 0 then wake = redis.call('HSET', KEYS[4], me, now + term) == 1
else redis.call('HDEL', KEYS[4], me) end

local workers, alive, living, before_me = redis.call('HGETALL', KEYS[4]), {{}}, 0, 0
for i = 1, #workers, 2 do
  if tonumber(workers[i + 1]) < now then redis.call('HDEL', KEYS[4], workers[i])
  else
    alive[workers[i]], living = true, living + 1
    if workers[i] < me then before_me = before_me + 1 end
  end
end
local share = 0
if term > 0 then share = math.floor(count / living) + (before_me < count % living and 1 or 0) end

local leases, mine, free = redis.call('HMGET', KEYS[1], unpack(ARGV, 5)), {{}}, {{}}
for i = 1, count do
  local owner = leases[i] and string.match(leases[i], '^[^:]*')
  if owner == me and #mine < share then table.insert(mine, {{ARGV[4 + i], not fresh and leases[i]}})
  elseif owner == me then redis.call('HDEL', KEYS[1], ARGV[4 + i]); wake = true
  elseif not (owner and alive[owner]) then table.insert(free, ARGV[4 + i]) end
end
for i = 1, math.min(#free, share - #mine) do table.insert(mine, {{free[i], false}}) end
if wake then redis.call('XADD', KEYS[5], 'MAXLEN', 1, '*', 'm', '') end

local answer = {{0}}
for _, held in ipairs(mine) do
  local name, lease = held[1], held[2]
  if not lease then
    -- The time keeps leases apart even if Redis has forgotten its epochs.
    lease = me .. ':' .. redis.call('HINCRBY', KEYS[2], name, 1) .. ':' .. time[1] .. time[2]
    redis.call('HSET', KEYS[1], name, lease)
  end
  local stream, cursor = ARGV[4] .. name, redis.call('HGET', KEYS[3], name) or '0-0'
  if redis.call('XLEN', stream) > 1 then
    redis.call('XTRIM', stream, 'MINID', cursor)
    local waiting = redis.call('XRANGE', stream, '(' .. cursor, '+', 'COUNT', 1)[1]
    if waiting then answer[1] = math.max(answer[1], now - string.match(waiting[1], '^%d+')) end
  end
  table.insert(answer, {{name, lease, cursor}})
end
return answer
""")

# This script registers a gateway. ARGV is its id, and then pairs of a stream and the commands to
# post there when the gateway is gone.
REGISTER = _script(f"""
{_NOW}
redis.call('HSET', '{GATEWAYS}', ARGV[1], now)
redis.call('SET', '{GATEWAY_PREFIX}' .. ARGV[1] .. ':batch', 0, 'NX')
redis.call('HSET', '{GATEWAY_PREFIX}' .. ARGV[1] .. ':will', unpack(ARGV, 2))
return 1
""")

# This script takes a gateway's heartbeat. ARGV is its id, its last stored batch, the last entry
# that it has read, and 1 if it takes no new clients. It returns 0 if the gateway was declared dead,
# or if Redis has lost something that the gateway had seen.
HEARTBEAT = _script(f"""
{_NOW}
local base = '{GATEWAY_PREFIX}' .. ARGV[1]
local batch = redis.call('GET', base .. ':batch')
if not batch or tonumber(batch) < tonumber(ARGV[2]) then return 0 end
if ARGV[3] ~= '0-0' then
  if #redis.call('XRANGE', base .. ':events', ARGV[3], ARGV[3]) == 0 then return 0 end
  redis.call('XTRIM', base .. ':events', 'MINID', ARGV[3])
end
redis.call('HSET', '{GATEWAYS}', ARGV[1], now)
if ARGV[4] == '1' then redis.call('HSET', '{DRAINING}', ARGV[1], 1) end
return 1
""")

# This script stores a gateway's batch, unless it is stored already. KEYS is the gateway's batch
# counter. ARGV is the batch's number, and then pairs of a stream and its commands. It returns 0 in
# the same cases as HEARTBEAT.
PUBLISH = _script("""
local stored, batch = tonumber(redis.call('GET', KEYS[1]) or -2), tonumber(ARGV[1])
if batch <= stored then return 1 end
if batch > stored + 1 then return 0 end
redis.call('SET', KEYS[1], ARGV[1])
for i = 2, #ARGV, 2 do redis.call('XADD', ARGV[i], '*', 'm', ARGV[i + 1]) end
return 1
""")

# This script makes a small write, so that `WAIT` has something to wait for.
MARK = _script(f"return redis.call('INCR', '{MARKS}')")

# This script returns the memory section of INFO. It returns "" if Redis does not allow INFO.
MEMORY = _script("""
local info = redis.pcall('INFO', 'memory')
return type(info) == 'string' and info or ''
""")

# This script declares the gateways in ARGV gone, and tells the lobbies.
RETIRE = _script(_RETIRE + "for _, id in ipairs(ARGV) do retire(id) end\nreturn 1")

# This script declares each gateway dead that has sent no heartbeat for ARGV ms, and returns their
# ids. If the script itself has not run for a while, Redis may have been down, so that no gateway
# could send a heartbeat. All gateways then get their full time again.
REAP = _script(f"""
{_NOW}
{_RETIRE}
local lapse, dead = tonumber(ARGV[1]), {{}}
local away = now - (redis.call('SET', '{_LAST_GATEWAY_CHECK}', now, 'GET') or 0) > lapse / 3
local beats = redis.call('HGETALL', '{GATEWAYS}')
for i = 1, #beats, 2 do
  if away then redis.call('HSET', '{GATEWAYS}', beats[i], now)
  elseif now - beats[i + 1] > lapse then retire(beats[i]); table.insert(dead, beats[i]) end
end
return dead
""")
