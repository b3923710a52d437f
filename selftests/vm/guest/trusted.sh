#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The rules for trusted keys, within one power-up.
# shellcheck source=selftests/vm/guest/trusted-lib.sh
. /share/guest/trusted-lib.sh

sizes() {
	start
	for size in 32 33 128; do
		blob=$(seal "new$size" "$size")
		same ${#blob} $((2 * (size + 49)))
		same "$(keyctl pipe "$(unseal "loaded$size" "$blob")")" "$blob"
	done
}

fresh_salt() {
	start
	differ "$(seal one | cut -c 3-66)" "$(seal two | cut -c 3-66)"
}

any_byte() {
	start
	blob=$(seal key)
	echo "$blob" | awk '{
		for (i = 1; i < length($0); i += 2)
			print substr($0, 1, i) (substr($0, i + 1, 1) == "0" ? 1 : 0) substr($0, i + 2)
	}' >blobs
	same "$(sort -u blobs | wc -l)" 81
	while read -r line; do
		fails 1 unseal changed "$line" 2>>errors
	done <blobs
	same "$(grep -c 'Bad message' errors)" 80
	unseal unchanged "$blob"
}

lengths() {
	start
	blob=$(seal key 128)
	for wrong in 01 "$(echo "$blob" | cut -c 1-160)" "${blob}00" "$blob$blob"; do
		complains 1 'Invalid argument' unseal wrong "$wrong"
	done
	complains 1 'Bad message' unseal wrong "${blob%??}"
}

needs_sys_admin() {
	start
	blob=$(seal key)
	for caller in 'setpriv --reuid nobody' 'setpriv --bounding-set -sys_admin'; do
		for request in 'new 32' "load $blob"; do
			# shellcheck disable=SC2086 # a command and its arguments
			complains 1 'not permitted' $caller keyctl add trusted theirs "$request" @u
		done
	done
}

# The two take the keyring's locks and the region from opposite ends.
beside_requests() {
	start
	for _ in $(seq 10); do srampuf-static key disk --helper helper || exit; done &
	for round in $(seq 10); do seal "key$round"; done
	wait $!
}

after_the_lock() {
	start
	blob=$(seal key)
	srampuf-static lock
	complains 1 revoked keyctl add trusted new 'new 32' @u
	complains 1 revoked unseal again "$blob"
	same "$(keyctl pipe "$(keyctl search @u trusted key)")" "$blob"
}

promise sizes "keys of 32 to 128 bytes are sealed, and load again"
promise fresh_salt "each blob has a salt of its own"
promise any_byte "a blob with any one byte changed is refused"
promise lengths "and so is one of another length"
promise needs_sys_admin "making and loading a key need CAP_SYS_ADMIN"
promise beside_requests "they work beside netlink's requests"
promise after_the_lock "the lock ends both, and leaves the keys that are loaded"
unload
finish
