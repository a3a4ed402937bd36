# The start script of docker-compose.yml's Redis, which Compose 1.29 cannot hand on to another service.
names=$(grep -s ' type [bi]' appendonlydir/appendonly.aof.manifest | cut -d ' ' -f 2)
after() { tail -c +$((whole + 1)) "$file" | grep -acx "$1."; }
for name in $names; do
  file=appendonlydir/$name
  report=$("redis-check-${name##*.}" "$file" 2>&1) && continue
  whole=$(echo "$report" | sed -n 's/.*ok_up_to=\([0-9]*\),.*/\1/p')
  if [ -z "$whole" ] || [ "${names%"$name"}" = "$names" ] || [ "$(after EXEC)" != 0 ] ||
    { [ "$(after MULTI)" != 1 ] && [ "$(after '[*][0-9][0-9]*')" -gt 1 ]; }; then
    echo "Redis's data is damaged before its end; docs/backup.md has the way out, which keeps every recorded result." >&2
    exit 1
  fi
  copy=$name.torn-$(date +%Y%m%dT%H%M%S)
  cp "$file" "$copy" && truncate -s "$whole" "$file" || { rm -f "$copy"; exit 1; }
  echo "Redis's file had a torn end, and was cut at its last whole transaction; the copy is $PWD/$copy." >&2
done
exec $(command -v docker-entrypoint.sh) "$@"
