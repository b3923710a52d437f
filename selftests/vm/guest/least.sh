#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The module without any option, as /share/least.ko.
# shellcheck source=selftests/vm/guest/early-lib.sh
. /share/guest/early-lib.sh
cp /share/least.ko "$(modinfo -n srampuf)"

gives_keys() {
	start helper=helper.ours keys=disk
	has_key disk disk.hex
	succeeds srampuf verify --helper helper --json
	json_holds '.captures[0] | .margin > 0.5 and (has("reliability") | not)'
}

names_what_it_lacks() {
	start allow_capture=1
	refuses 2 SRAMPUF_LIST srampuf verify --helper helper --list 2
	refuses 2 SRAMPUF_FANO srampuf verify --helper helper --decoder fano
	refuses 3 SRAMPUF_CAPTURE srampuf capture -o dump
	start helper=helper.ours keys=disk require_signature=1 lock=1
	failed SRAMPUF_SIGNATURES
}

promise gives_keys "it gives the same keys"
promise names_what_it_lacks "it refuses what needs an option, and names that"
finish
