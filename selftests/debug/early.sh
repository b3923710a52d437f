#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The module's own work at its start, on the debug kernel.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/debug.sh
. "$TOP/selftests/lib/debug.sh"

debug_boot early
on_board nvmem early-tree debug --kernel-build "$debug_kernel" --append GUEST=early-tree \
	--timeout 7000
finish
