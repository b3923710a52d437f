#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The load test, on two CPUs.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/debug.sh
. "$TOP/selftests/lib/debug.sh"

# SLUB counts a CPU's own slabs as full, so that an idle guest's total swings by 40 KB, mostly in
# names_cache and kmalloc-512. With SLUB's checks on, a CPU has none.
debug_boot debug-load --cpus 2 --append slab_debug=F
finish
