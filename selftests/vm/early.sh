#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# Keys and the lock from the device tree. selftests/full/early.sh has the rest.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/security.sh
. "$TOP/selftests/lib/security.sh"

make_share
on_board nvmem nvmem early-tree
finish
