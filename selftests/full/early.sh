#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# usage: early.sh [KERNEL...]
#
# The module's own work at its start, on each of Debian's kernels.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/security.sh
. "$TOP/selftests/lib/security.sh"

make_share
[ $# -gt 0 ] || set -- 5.10 6.1 6.12 latest
for kernel; do
	on_board reserved "$kernel" early --kernel "$kernel" --timeout 3000
	case $kernel in
	6.1) on_board comma "$kernel" early-comma --kernel 6.1 ;;
	6.12) on_board disabled "$kernel" early-late --timeout 3000 ;;
	latest) on_board nvmem "$kernel" early-tree --kernel latest --timeout 3000 ;;
	esac
done
finish
