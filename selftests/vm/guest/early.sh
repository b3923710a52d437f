#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# Keys and the lock from the module's parameters, with helper data from the firmware loader.
# shellcheck source=selftests/vm/guest/early-lib.sh
. /share/guest/early-lib.sh

gives_keys() {
	start helper=helper keys=disk,data:logon:64 lock=1
	logged 'published disk,data at start, margin 0\.[5-9][0-9]{2}; locked$'
	has_key disk disk.hex
	grep -E 'logon +srampuf:data: 64$' /proc/keys
	is_locked
	fails 1 rmmod srampuf
	prints '^at start: published disk,data, margin 0\.[5-9]' srampuf status
	succeeds setpriv --reuid nobody srampuf status --json
	json_holds '.locked and .early.ok and .early.keys == ["disk", "data"] and .early.margin > 0.5'
}

only_as_asked() {
	start
	succeeds srampuf status --json
	json_holds '(.locked or has("early")) | not'
	start helper=helper lock=0
	logged 'published no key at start, margin .*; not locked$'
	gives_key helper
	complains 1 "neither the driver nor 'srampuf boot finish' has locked" srampuf health
	start lock=1
	logged 'no helper data is set; locked$'
	is_locked
}

# refused FILE PATTERN
refused() {
	start helper="$1" keys=disk lock=1
	failed "$2"
}

bad_helper_data() {
	refused helper.foreign 'no key came back'
	prints '^at start: failed: no key came back' srampuf status
	refused forged 'no key came back'
	refused helper.cells 'another layout'
	refused missing 'firmware file missing is missing'
	refused ours.der 'is something else'
	"$selftests/tools/tamper" flip 300 1 <helper >/lib/firmware/damaged
	refused damaged 'checksum is wrong'
	head -c 3000 helper >/lib/firmware/short
	refused short 'cut short'
}

oversized() {
	cat helper /dev/zero | head -c 65536 >/lib/firmware/large
	refused large 'too large'
}

blank() {
	head -c 8192 /dev/zero >/lib/firmware/zeros
	tr '\0' '\377' </lib/firmware/zeros >/lib/firmware/erased
	refused zeros 'is blank'
	start helper=erased keys=disk lock=1 allow_capture=1
	failed 'is blank'
	refuses 3 'is locked' srampuf enroll --helper new

	start helper=erased keys=disk allow_capture=1
	srampuf enroll --helper /lib/firmware/enrolled
	start helper=enrolled keys=disk lock=1
	logged 'published disk'
}

# bad_list LIST PATTERN
bad_list() {
	start helper=helper keys="$1" lock=1
	failed "$2"
}

bad_keys() {
	bad_list disk,data:secret 'at key 2: a key.s type is user or logon'
	bad_list disk,data:user:8 '16 to 4096 bytes'
	bad_list disk,disk 'would replace an earlier key'
	bad_list "$(seq -s , 17)" '16 keys at most'
	start keys=disk lock=1
	failed 'keys need helper data'
}

bad_parameters() {
	bad_list "disk,$(seq -s , 400)" 'parameter keys is empty or too long'
	start helper=helper keys=disk certificate= lock=1
	failed 'parameter certificate is empty or too long'
}

bad_wait() {
	start helper=helper keys=disk wait=61 lock=1
	failed 'wait is 0 to 60'
}

unclear_lock() {
	start lock=now
	is_locked
}

no_region() {
	start helper=helper keys=disk lock=1 layout=pairs=99
	failed 'no SRAM region: bad layout'
}

signed() {
	start helper=helper.ours certificate=ours.der require_signature=1 keys=disk lock=1
	has_key disk disk.hex
	start helper=helper certificate=ours.der require_signature=1 keys=disk lock=1
	failed 'helper data has none'
	start helper=helper.theirs certificate=ours.der require_signature=1 keys=disk lock=1
	failed 'signer has no certificate'
	start helper=helper certificate=helper keys=disk lock=1
	failed 'not X.509'
}

root_gets_the_keys() {
	unload
	keyctl clear @u
	# shellcheck disable=SC2086 # the arguments are separate words
	setpriv --reuid nobody --inh-caps +sys_module --ambient-caps +sys_module \
		modprobe srampuf $SRAM_MODULE_ARGS helper=helper keys=disk lock=1
	has_key disk disk.hex
}

# A request is held up with the root in hand, after it has released the region.
lock_waits() {
	start
	ring=$(keyctl newring held @u)
	held=/sys/module/srampuf_test_hold/parameters/held
	modprobe srampuf-test-hold keyring="$ring" &
	trap 'echo 0 >$held; wait; rmmod srampuf-test-hold' EXIT
	eventually grep -q Y "$held"
	srampuf-static key disk --helper helper --keyring "$ring" &
	eventually grep -q 'srampuf:disk: 32' /proc/keys
	srampuf-static lock &
	eventually is_blocked $!
	echo 0 >"$held"
	wait $!
	keyctl search "$ring" user srampuf:disk
}

promise gives_keys "modprobe alone gives the keys of 'srampuf derive', and locks"
promise only_as_asked "the driver does only what it is asked to"
promise bad_helper_data "foreign, forged, missing or damaged helper data: no key, a line, the lock"
promise oversized "and so for a file that is too large"
promise blank "blank helper data locks too; a boot without the lock can enroll"
promise bad_keys "a bad key list gives none of its keys"
promise bad_parameters "a parameter that is empty or too long does not escape the lock"
promise bad_wait "the wait has a limit"
promise unclear_lock "an unclear value of lock locks"
promise no_region "it locks although the probe fails"
promise signed "signatures count, with a certificate from the firmware loader"
promise root_gets_the_keys "the keys are root's, whoever loads the module"
promise lock_waits "no key appears after lock has returned"
finish
