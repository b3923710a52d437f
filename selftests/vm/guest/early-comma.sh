#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# A board whose device tree has two keys in one string, as the parameter would.
# shellcheck source=selftests/vm/guest/early-lib.sh
. /share/guest/early-lib.sh

comma() {
	start helper=helper lock=1
	failed 'takes strings with no comma'
}

promise comma "a comma in srampuf,keys gives no key"
finish
