#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# 10,000 requests, and the kernel's memory before and after them.
# shellcheck source=selftests/vm/guest/stress-lib.sh
. /share/guest/stress-lib.sh

# The bytes in each slab cache's objects, in vmalloc and in per-CPU memory. Free pages would not do:
# the checkers keep every call stack that they have seen. Shrinking a cache also empties KASAN's
# quarantine.
read_memory() {
	sleep 2
	echo 3 >/proc/sys/vm/drop_caches
	for cache in /sys/kernel/slab/*/shrink; do
		echo 1 >"$cache"
	done
	awk '/: tunables/ && !/^#/ { print $1, $2 * $4 }
		/^(VmallocUsed|Percpu):/ { print $1, $2 * 1024 }' /proc/slabinfo /proc/meminfo
}

# The least of several readings. A leak is in each, and what waits for a grace period is not.
memory_in_use() {
	for _ in 1 2 3 4; do read_memory; done >"$TMP/readings"
	awk '!($1 in least) || $2 < least[$1] { least[$1] = $2 }
		END { for (name in least) print name, least[name] }' "$TMP/readings"
}

# A case of its own, like the later readings: its shell and kmemleak's records of that take 40 KB.
read_before() {
	memory_in_use >"$TMP/before"
	grep '^kmalloc-8 ' "$TMP/before"
}

# Each idle kworker is 13 KB. The smallest block, lost once in ten requests, would pass the limit.
no_growth() {
	memory_in_use >"$TMP/after"
	awk 'NR == FNR { before[$1] = $2; next }
		$2 != before[$1] { print $1, $2 - before[$1]; growth += $2 - before[$1] }
		END { print "in all", growth + 0; exit growth > 65536 }' "$TMP/before" "$TMP/after"
}

# What the kernel sets up on first use is no leak.
load_test 400
check "memory use can be read" read_before
for total in 5000 10000; do
	load_test 5000
	measure "after $total requests, memory use is what it was before" no_growth
done
finish
