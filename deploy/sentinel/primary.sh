# Run this in a Sentinel's container to print the primary's name. With `--other-than NAME`, it waits
# until another Redis is the primary.
for second in $(seq 60); do
  address=$(redis-cli -p 26379 sentinel get-master-addr-by-name parlour | sed 1q)
  name=$(sed -n "s/^# $address is //p" sentinel.conf)
  [ -n "$name" ] && [ "$name" != "$2" ] && echo "$name" && exit
  sleep 1
done
echo "The Sentinels have named no other primary in $second s; their logs say why." >&2
exit 1
