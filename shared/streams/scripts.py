"""The Lua scripts. Each is one atomic write, and all times in them are Redis's own.

They may run when Redis is over its memory limit: running matches must be able to finish, and it
is the lobby that stops new ones.
"""

import hashlib

from shared.streams.layout import _LAST_GATEWAY_CHECK, DRAINING, GATEWAY_PREFIX, GATEWAYS, MARKS

ALL: list[str] = []
DESPITE_FULL_MEMORY = ("EVAL", "#!lua flags=allow-oom\nreturn redis.call(unpack(ARGV))", 0)
"""Put before a small write that keeps the server running, or lets the admin act."""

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


# KEYS: meta. ARGV: format, game partitions. Returns the two that are in force.
SET_UP = _script("""
redis.call('HSETNX', KEYS[1], 'format', ARGV[1])
redis.call('HSETNX', KEYS[1], 'game_partitions', ARGV[2])
return redis.call('HMGET', KEYS[1], 'format', 'game_partitions')
""")

# KEYS: leases, cursors.
# ARGV: a count, that many (partition, lease, cursor); a count, that many (gateway, deliveries);
# then writes, each as its length and its words. Returns 0, having written nothing, if fenced.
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

# Renews a worker, gives up what exceeds its fair share and claims what it lacks.
# KEYS: leases, epochs, cursors, workers, wake.
# ARGV: worker, lease in ms (0 to resign), 1 if it has no state in memory, stream prefix,
# partitions. Returns its lag in ms, then (partition, lease, cursor) for each that it owns.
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

# ARGV: gateway, then (stream, commands) to be posted when it is gone.
REGISTER = _script(f"""
{_NOW}
redis.call('HSET', '{GATEWAYS}', ARGV[1], now)
redis.call('SET', '{GATEWAY_PREFIX}' .. ARGV[1] .. ':batch', 0, 'NX')
redis.call('HSET', '{GATEWAY_PREFIX}' .. ARGV[1] .. ':will', unpack(ARGV, 2))
return 1
""")

# ARGV: gateway, its last stored batch, the last entry it has read, 1 if it takes no new clients.
# Returns 0 if it was declared dead, or if Redis has lost something that it had seen.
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

# KEYS: the gateway's batch counter. ARGV: batch number, then (stream, commands).
# A batch that is already stored is dropped. Returns 0 as HEARTBEAT does.
PUBLISH = _script("""
local stored, batch = tonumber(redis.call('GET', KEYS[1]) or -2), tonumber(ARGV[1])
if batch <= stored then return 1 end
if batch > stored + 1 then return 0 end
redis.call('SET', KEYS[1], ARGV[1])
for i = 2, #ARGV, 2 do redis.call('XADD', ARGV[i], '*', 'm', ARGV[i + 1]) end
return 1
""")

# A write for `WAIT` to wait for.
MARK = _script(f"return redis.call('INCR', '{MARKS}')")

# Returns the memory section of INFO, or nothing where an ACL forbids that or it has been renamed.
MEMORY = _script("""
local info = redis.pcall('INFO', 'memory')
return type(info) == 'string' and info or ''
""")

# ARGV: gateways.
RETIRE = _script(_RETIRE + "for _, id in ipairs(ARGV) do retire(id) end\nreturn 1")

# ARGV: the lapse in ms. Returns the gateways that it declared dead. If this script has not run
# for a while, then Redis may have been away, and no gateway could have sent a heartbeat.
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
