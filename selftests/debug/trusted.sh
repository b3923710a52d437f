#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# usage: trusted.sh [6.12 | latest]
#
# Trusted keys: built into the debug kernel, and as modules of the newest.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/security.sh
. "$TOP/selftests/lib/security.sh"
# shellcheck source=selftests/lib/power-ups.sh
. "$TOP/selftests/lib/power-ups.sh"

make_share
srampuf enroll --helper first.helper "$first" >/dev/null || exit 1
srampuf enroll --helper other.helper "$other" >/dev/null || exit 1

# trusted_boot GUEST CAPTURE HELPER [STAGE]
trusted_boot() {
	cell_board "$2" "$3" ''
	boot "$release ${4:-rules}" "${wrapper:-$1}" --kernel-build "$kernel" --timeout 7000 \
		--sram cell.bin --dts cell.dts --disk disk \
		--append "trusted.source=srampuf GUEST=$1 STAGE=${4:-none}"
}

for release in ${1:-6.12 latest}; do
	case $release in
	6.12) wrapper=debug kernel=$("$TOP/tools/debug-kernel" --built-in) ;;
	*) wrapper='' kernel=$("$TOP/tools/debug-kernel" --latest) ;;
	esac || exit 1
	rm -f disk
	truncate -s 1M disk
	trusted_boot trusted "$sram" share/helper
	trusted_boot trusted-disk "$first" first.helper first
	check "$release: the disk does not hold the text as it is" fails 1 grep -a hello disk
	trusted_boot trusted-disk "$later" first.helper later
	trusted_boot trusted-disk "$other" first.helper other
	trusted_boot trusted-disk "$other" other.helper enrolled
done
finish
