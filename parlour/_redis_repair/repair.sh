# This script repairs what a power cut leaves of Redis's append-only file. `parlour serve`, Compose
# and Kubernetes all run it in Redis's data folder, before Redis starts. It is a shell script because
# Redis's image has no Python.
#
#   sh repair.sh [COMMAND...]   Repair the file, and then run the command.
#   sh repair.sh --dry-run      Change nothing. Print the file and the size that a repair would leave.
#
# A torn end is cut off, after a copy of the file has been made. If whole records come after the
# damage, cutting would lose them, so the script changes nothing and exits with 1. It exits with 3
# if it cannot make the copy.

manifest=appendonlydir/appendonly.aof.manifest

give_up() {
  echo "Redis's data is damaged before its end; docs/backup.md has the way out, which keeps every recorded result." >&2
  exit 1
}

# Count the lines after the last whole transaction that match the pattern. Each ends with CR LF.
count_after_damage() { tail -c +$((whole_bytes + 1)) "$file" | LC_ALL=C grep -acx "$1."; }

# A torn end holds the beginning of one transaction or of one command, and nothing more.
is_torn_end() {
  [ -n "$whole_bytes" ] && [ "$name" = "$last_name" ] && [ "$(count_after_damage EXEC)" = 0 ] &&
    { [ "$(count_after_damage MULTI)" = 1 ] || [ "$(count_after_damage '[*][0-9][0-9]*')" -le 1 ]; }
}

names=$(grep -s ' type [bi]' "$manifest" | cut -d ' ' -f 2)
last_name=$(echo "$names" | tail -n 1)
[ -n "$names" ] || [ ! -e "$manifest" ] || give_up

# Each file is checked alone. Given the manifest, Valkey 9's checker takes its own base file for damage.
for name in $names; do
  file=appendonlydir/$name
  report=$("redis-check-${name##*.}" "$file" 2>&1 </dev/null) && continue
  whole_bytes=$(echo "$report" | LC_ALL=C sed -n 's/.*ok_up_to=\([0-9]*\),.*/\1/p')
  is_torn_end || give_up
  if [ "$1" = --dry-run ]; then
    echo "$file $whole_bytes"
    exit
  fi
  copy=$name.torn-$(date +%Y%m%dT%H%M%S)
  # `dd` cuts the file here, because some versions of macOS have no `truncate`.
  if ! cp "$file" "$copy" || ! dd if=/dev/null of="$file" bs=1 seek="$whole_bytes" 2>/dev/null; then
    rm -f "$copy"
    exit 3
  fi
  echo "Redis's file had a torn end, and was cut at its last whole transaction; the copy is $PWD/$copy." >&2
done

[ $# -gt 0 ] && [ "$1" != --dry-run ] || exit 0
# The entry point of Redis's official image gives up root's rights before it runs the command.
exec $(command -v docker-entrypoint.sh) "$@"
