#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# usage: built-in.sh [6.12 | latest]
#
# A kernel with the driver built in and no initramfs: the KUnit tests, and an encrypted root. The
# host encrypts that, under the key that "srampuf derive" gives for the enrolled capture.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/security.sh
. "$TOP/selftests/lib/security.sh"
# shellcheck source=selftests/lib/power-ups.sh
. "$TOP/selftests/lib/power-ups.sh"

sectors=131072
table="root,,,ro,0 $sectors crypt aes-xts-plain64 :64:logon:srampuf:root 0 /dev/vda 0"

make_disk() {
	srampuf enroll --helper helper "$first"
	make_signer ours rsa:2048
	cp helper signed
	srampuf sign --key ours.pem --cert ours.der signed
	cp -a "$TOP/build/vm/arm64/root-trixie" root
	cp helper root/
	cp "$TOP/selftests/vm/guest/root-init.sh" root/init
	mke2fs -q -t ext2 -b 4096 -d root plain $((sectors / 8))
	secret-encrypt "$(srampuf derive root --type logon --size 64 --helper helper "$first")" \
		<plain >disk
	: >no-initramfs
}

# power_up CAPTURE HELPER [PARAMETER...]: the console goes to the file log
power_up() {
	cell_board "$1" "$2" "srampuf,keys = \"root:logon:64\"; srampuf,lock;
		srampuf,certificate = /incbin/(\"$TMP/ours.der\");"
	shift 2
	"$TOP/tools/vm" boot --sram cell.bin --dts cell.dts --disk disk --timeout 3000 \
		--append "dm-mod.create=\"$table\" dm-mod.waitfor=/dev/vda root=/dev/dm-0 ro init=/init" \
		--append "panic=-1 srampuf.allow_capture=1 $*" "$kernel/arch/arm64/boot/Image" no-initramfs |
		tr -d '\r' >log
}

reports_nothing() {
	grep 'Linux version' log
	fails 1 grep -E 'WARNING:|\<BUG[: ]|Oops|UBSAN:|KASAN:|INFO: ' log
}

kunit_passes() {
	grep -E 'ok [0-9]+ |srampuf: pass|EXPECT|ASSERT' log
	grep -E '# srampuf: pass:[1-9][0-9]* fail:0 skip:0' log
	fails 1 grep -E '^ *not ok|SKIP' log
}

# mounts_nothing REASON
mounts_nothing() {
	tail -n 30 log
	reports_nothing
	grep "srampuf: failed at start: .*$1.*; locked" log
	grep 'VFS: Unable to mount root' log
	fails 1 grep -E 'Mounted root|^init: ' log
}

check "the guest's programs are built" "$TOP/tools/vm" prepare
check "the host makes an encrypted root" make_disk
for release in ${1:-6.12 latest}; do
	option=--latest
	[ "$release" = latest ] || option=
	kernel=$("$TOP/tools/debug-kernel" --built-in $option) || exit 1

	power_up "$later" signed srampuf.require_signature=1 kunit.enable=1 kunit.autorun=1
	grep 'srampuf: published' log | sed 's/^/# /'
	relay "$release" sed -n 's/^init: //p' log
	check "$release: the KUnit tests pass" kunit_passes
	check "$release: the kernel reports nothing" reports_nothing
	power_up "$other" helper
	check "$release: another chip mounts nothing" mounts_nothing 'no key came back'
	power_up "$later" /dev/null
	check "$release: nor does erased helper data, and it locks" mounts_nothing 'is blank'
	power_up "$later" helper srampuf.require_signature=required
	check "$release: an unclear require_signature requires one" mounts_nothing 'has none'
done
finish
