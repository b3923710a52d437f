# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh
#
# For the cases on trusted keys. The board has its helper data in a cell, and does not lock.
# shellcheck source=selftests/vm/guest/promise.sh
. /share/guest/promise.sh

unload() {
	keyctl clear @u
	[ -e /sys/module/srampuf/initstate ] || return 0
	for module in dm_crypt trusted; do
		[ ! -d /sys/module/$module ] || rmmod $module
	done
	rmmod --force srampuf
}

# With the driver built in, this does nothing.
start() {
	modprobe trusted
}

# seal NAME [SIZE]: makes a key, and prints its blob
seal() {
	keyctl pipe "$(keyctl add trusted "$1" "new ${2:-32}" @u)"
}

# unseal NAME BLOB
unseal() {
	keyctl add trusted "$1" "load $2" @u
}

# map KEY: /dev/vda as /dev/mapper/data, as a script for CAAM would
map() {
	modprobe dm-crypt
	echo "0 2048 crypt aes-xts-plain64 :64:trusted:$1 0 /dev/vda 0" | dmsetup create data
	dmsetup mknodes data
}
