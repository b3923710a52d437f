#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# A board whose node is disabled at first, and asks for a key and the lock.
# shellcheck source=selftests/vm/guest/early-lib.sh
. /share/guest/early-lib.sh

bad_region() {
	start base=4096 lock=1
	is_locked
}

# This leaves the node enabled.
late_node() {
	start helper=helper
	modprobe srampuf-test-late
	eventually sh -c 'dmesg | grep -q "published disk at start.*; locked"'
	has_key disk disk.hex
	is_locked
}

promise bad_region "a module that is to lock stays, although base and size are wrong"
promise late_node "a node that appears after the start gives its key, and locks"
finish
