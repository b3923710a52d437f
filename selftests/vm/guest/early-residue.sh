#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The driver's own work, and trusted keys. Only these run on CPU 1, so that little else reuses the
# memory that they free. No program here ever reads a key.
# shellcheck source=selftests/lib/tap.sh
. /usr/libexec/srampuf/selftests/tap.sh

# add NAME REQUEST: stores the blob, and prints the key's serial
add() {
	serial=$(taskset 2 keyctl add trusted "$1" "$2" @u)
	keyctl pipe "$serial" >"/share/$1.blob"
	echo "$serial"
}

requests() {
	[ ! -e /share/srampuf.ko ] || cp /share/srampuf.ko "$(modinfo -n srampuf)"
	modprobe trusted
	keyctl search @u user srampuf:disk
	add kept 'new 32'
	keyctl unlink "$(add sealed 'new 64')" @u
	keyctl unlink "$(add loaded "load $(cat /share/released)")" @u
	while grep -Eq 'sealed|loaded' /proc/keys; do sleep 0.1; done
	sleep 1
}

check "the keys are made, and a blob of the first release loads" requests
finish
