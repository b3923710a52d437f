#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# No secret stays in the guest's RAM after the driver's own work, or after sealing and unsealing.
# This takes the kernel without checkers, whose stack frames are those of a real one.
# $SRAMPUF_MODULE names another build of the module to try.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/early.sh
. "$TOP/selftests/lib/early.sh"

kernel=$("$TOP/tools/debug-kernel" --latest) || exit 1
frozen=$TOP/selftests/frozen
mkdir share
[ -z "${SRAMPUF_MODULE:-}" ] || cp "$SRAMPUF_MODULE" share/srampuf.ko
cp "$frozen/v1-pairs.helper" share/helper
cp "$frozen/v1-pairs.trusted" share/released
cell_board "$frozen/v1-chip.bin" share/helper 'srampuf,keys = "disk";' 256

boot keys early-residue --kernel-build "$kernel" --sram cell.bin --dts cell.dts --memory 256 \
	--cpus 2 --dump-ram ram --timeout 3000 --append 'trusted.source=srampuf isolcpus=1'
(cd share && secret-residue ../ram "$frozen/v1-chip.bin" helper kept.blob sealed.blob loaded.blob) >found
report $? "the blobs open as the documents say, and the search reaches the end of the RAM"

finds_the_controls() {
	same "$(grep -c '^helper: key at' found)" 4
	same "$(grep -c '^kept.blob: key at' found)" 4
}

finds_nothing_else() {
	sed -n 's/^\(helper\|kept.blob\): key\( at .*\)/\2/p' found >control
	test -s control
	fails 1 grep -vFf control found
}

check "the search finds the two keys that are still in a keyring, once each" finds_the_controls
check "it finds no window, message, root, sealing key or removed key" finds_nothing_else
finish
