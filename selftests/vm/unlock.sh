#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# usage: unlock.sh [KERNEL...]
#
# The main path: enroll, power-cycle in the cold, unlock; then try another chip.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/power-ups.sh
. "$TOP/selftests/lib/power-ups.sh"

# power_up SCRIPT CAPTURE
power_up() {
	boot "$kernel $1" "$1" --kernel "$kernel" --sram "$2" --disk luks --disk plain --disk raw
}

[ $# -gt 0 ] || set -- 6.12
for kernel; do
	rm -rf share luks plain raw
	truncate -s 20M luks
	truncate -s 1M plain raw
	power_up unlock-enroll "$first"
	check "$kernel: the capture is the SRAM" cmp share/capture "$first"
	srampuf derive disk --helper share/helper "$first" >share/disk.hex
	srampuf derive plain --type logon --size 64 --helper share/helper "$first" >share/plain.hex
	power_up unlock-again "$later"
	power_up unlock-other "$other"
done

# overwrite OFFSET: a tenth of the window, from standard input
overwrite() {
	dd of=share/damaged bs=1 seek="$1" count=312 conv=notrunc status=none
}

cat "$later" >share/damaged
overwrite 200 </dev/zero
objcopy -O binary -j .text "$BUILD/srampuf" code
overwrite 1300 <code
overwrite 2500 <"$other"
power_up unlock-damaged share/damaged
finish
