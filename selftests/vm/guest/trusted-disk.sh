#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# One power-up in the life of a disk under a trusted key. $STAGE says which.
# shellcheck source=selftests/vm/guest/trusted-lib.sh
. /share/guest/trusted-lib.sh

first() {
	seal disk 64 >/share/disk.blob
	map disk
	printf hello | dd of=/dev/mapper/data conv=fsync
	dmsetup remove data
}

later() {
	unseal disk "$(cat /share/disk.blob)"
	srampuf-static lock
	map disk
	same "$(head -c 5 /dev/mapper/data)" hello
	dmsetup remove data
}

# With a copy of the first chip's helper data, and then with its own
other() {
	complains 1 rejected unseal disk "$(cat /share/disk.blob)"
}

enrolled() {
	seal own
	complains 1 'Bad message' unseal disk "$(cat /share/disk.blob)"
}

start
case $STAGE in
first) check "a new trusted key drives dm-crypt" first ;;
later) check "it loads on another power-up, and opens the disk after the lock" later ;;
other) check "it does not load on another chip" other ;;
enrolled) check "nor on one that has helper data of its own" enrolled ;;
esac
finish
