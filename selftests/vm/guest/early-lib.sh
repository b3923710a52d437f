# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh
#
# For the cases in which the driver works by itself at its start.
# shellcheck source=selftests/vm/guest/promise.sh
. /share/guest/promise.sh

mkdir -p /lib/firmware
cp helper* forged ./*.der /lib/firmware

# start PARAMETER...: loads the module anew, with no key and an empty log
start() {
	unload
	keyctl clear @u
	dmesg -c >/dev/null
	load "$@"
}

# logged PATTERN: the driver has logged one line, which matches. A failed probe adds its own.
logged() {
	dmesg | grep '] srampuf: ' | grep -Ev 'taint|probe of' >log || :
	cat log
	same "$(wc -l <log)" 1
	grep -Eq -- "$1" log
}

# has_key NAME FILE: the key's bytes are those that FILE has in hex
has_key() {
	serial=$(keyctl search @u user "srampuf:$1")
	same "$(keyctl pipe "$serial" | od -An -v -tx1 | tr -d ' \n')" "$(cat "$2")"
}

is_locked() {
	refuses 3 'is locked' srampuf-static key disk --helper helper
}

# failed PATTERN: no key, one line in the log, and the lock
failed() {
	logged "failed at start: .*$1.*; locked\$"
	[ -z "$(keyctl rlist @u)" ]
	is_locked
}

# eventually COMMAND...
eventually() {
	for _ in $(seq 300); do
		! "$@" >/dev/null 2>&1 || return 0
		sleep 0.1
	done
	"$@"
}

# is_blocked PID: it sleeps, and no ordinary signal would wake it
is_blocked() {
	grep -q '^State:.D' "/proc/$1/status"
}
