#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The load test, on two CPUs.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/debug.sh
. "$TOP/selftests/lib/debug.sh"

# SLUB counts a CPU's own slabs as full. With its checks on, a CPU has none.
debug_boot debug-load --cpus 2 --append slab_debug=F
finish
