#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The first process of an encrypted root that the kernel has mounted by itself.
export PATH=/usr/sbin:/usr/bin:/tmp/bin DM_DISABLE_UDEV=1
for kind in proc:proc sysfs:sys devtmpfs:dev tmpfs:tmp; do
	busybox mount -t "${kind%:*}" none "/${kind#*:}"
done
busybox mkdir /tmp/bin
busybox --install -s /tmp/bin
echo 4 >/proc/sys/kernel/printk
# shellcheck source=selftests/lib/tap.sh
. /usr/libexec/srampuf/selftests/tap.sh

is_encrypted() {
	same "$(awk '$5 == "/" { device = $3 } END { print device }' /proc/self/mountinfo)" "$(cat /sys/block/dm-0/dev)"
	prints 'crypt aes-xts-plain64 :64:logon:srampuf:root ' dmsetup table --showkeys root
}

is_locked() {
	succeeds srampuf status --json
	json_holds '.locked and .early.ok and .early.keys == ["root"]'
	refuses 3 'is locked' srampuf key root --type logon --size 64 --helper /helper
	refuses 3 'is locked' srampuf capture -o /tmp/capture
}

key_is_unreadable() {
	serial=$(keyctl search @u logon srampuf:root)
	complains 1 'not supported' keyctl read "$serial"
}

(
	check "the root is dm-crypt's, under the driver's key" is_encrypted
	check "init finds srampuf locked" is_locked
	check "the key cannot be read" key_is_unreadable
	finish
) | sed 's/^/init: /'
reboot -f
