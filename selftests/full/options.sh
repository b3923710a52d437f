#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The module with the least and the most options: its size, and that the least one works.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/security.sh
. "$TOP/selftests/lib/security.sh"

make_share

# build NAME y|n
build() {
	"$TOP/tools/vm" modules SRAMPUF_TEST_MODULES= CONFIG_SRAMPUF_CAPTURE="$2" \
		CONFIG_SRAMPUF_SIGNATURES="$2" CONFIG_SRAMPUF_LIST="$2" CONFIG_SRAMPUF_FANO="$2" >/dev/null
	aarch64-linux-gnu-strip --strip-debug -o "share/$1.ko" \
		"$TOP/build/vm/arm64/custom-6.12/srampuf.ko"
	(cd share && aarch64-linux-gnu-size "$1.ko")
}

measure "the module builds with every option" build most y
measure "and with none" build least n
on_board reserved least least --timeout 3000
finish
