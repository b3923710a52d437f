#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# A board whose node is disabled at first, and asks for a key and the lock.
# shellcheck source=selftests/vm/guest/early-lib.sh
. /share/guest/early-lib.sh

bad_region() {
	start base=4096 lock=1
	is_locked
}

# appear HELPER: the node appears, after a start with nothing to work on
appear() {
	[ ! -d /sys/module/srampuf_test_late ] || rmmod srampuf-test-late
	start helper="$1"
	modprobe srampuf-test-late
}

late_node() {
	appear helper
	eventually sh -c 'dmesg | grep -q "published disk at start.*; locked"'
	has_key disk disk.hex
	is_locked
}

# A FIFO holds the driver's work up until it has a writer.
late_node_waits() {
	rm -f /lib/firmware/slow
	mkfifo /lib/firmware/slow
	appear slow
	trap 'timeout 5 tee /lib/firmware/slow </dev/null; wait' EXIT
	eventually sh -c 'srampuf status | grep "^at start: not done yet"'
	srampuf-static key other --helper helper >out 2>err &
	eventually is_blocked $!
	trap - EXIT
	: >/lib/firmware/slow
	wait
	is_empty out
	grep 'is locked' err
}

promise bad_region "a module that is to lock stays, although base and size are wrong"
promise late_node "a node that appears after the start gives its key, and locks"
promise late_node_waits "no request gets in before that lock, and status says why"
finish
