#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# Keys and the lock from the device tree, with signed helper data in an nvmem cell.
# shellcheck source=selftests/vm/guest/early-lib.sh
. /share/guest/early-lib.sh

cell=$((SRAM_BASE + 8192))

provider() {
	modprobe nvmem-rmem
}

no_provider() {
	[ ! -d /sys/module/nvmem_rmem ] || rmmod nvmem-rmem
	keyctl clear @u
}

from_the_tree() {
	provider
	start require_signature=1
	logged 'published disk,data at start.*; locked$'
	has_key disk disk.hex
	grep -E 'logon +srampuf:data: 64$' /proc/keys
	is_locked
}

shown_by_health() {
	provider
	start
	rm -rf /run/srampuf
	succeeds setpriv --reuid nobody srampuf health --json
	json_holds '.ok and .locked and .margin == .early.margin and .early.keys == ["disk", "data"]'
	/usr/libexec/srampuf/boot finish
	prints '^driver:  published disk,data, margin' srampuf health

	mkdir -p /etc/srampuf
	printf '%s\n' "helper $TMP/helper" 'key other' >/etc/srampuf/boot.conf
	rm -rf /run/srampuf
	/usr/libexec/srampuf/boot finish
	complains 1 'publishing no keys, since this boot locked early' srampuf health
	rm -r /etc/srampuf/boot.conf /run/srampuf
}

tree_wins() {
	provider
	start helper=helper.foreign keys=other certificate=theirs.der require_signature=1 lock=0
	logged 'published disk,data at start.*; locked$'
	start helper= keys= certificate=
	logged 'published disk,data at start.*; locked$'
}

damaged_cell() {
	provider
	word=$(devmem $((cell + 300)) 32)
	trap 'devmem $((cell + 300)) 32 "$word"' EXIT
	devmem $((cell + 300)) 32 $((word ^ 1))
	start helper=helper
	failed 'checksum is wrong'
	complains 1 'the driver failed at start: .*checksum' srampuf health
	same "$(status .certificates)" 1
}

# while_waiting COMMAND...: it starts while the driver waits for the cell, and must find the lock
while_waiting() {
	no_provider
	load wait=60 allow_capture=1 &
	trap 'provider; wait' EXIT
	eventually test -e /sys/bus/platform/devices/puf/capture
	eventually is_blocked "$(pidof modprobe)"
	"$@" >out 2>err &
	eventually is_blocked $!
	provider
	wait
	is_empty out
	grep -E 'is locked|revoked' err
	has_key disk disk.hex
}

late_provider() {
	while_waiting srampuf-static key other --helper helper
}

no_early_capture() {
	while_waiting cat /sys/bus/platform/devices/puf/capture
}

missing_provider() {
	no_provider
	start wait=1
	failed "nvmem cell 'helper' has no driver after 1 s"
	prints '^at start: failed: the nvmem cell' srampuf status
	grep srampuf /proc/iomem
}

promise from_the_tree "the device tree alone gives keys, a certificate and the lock"
promise shown_by_health "health shows that, with or without 'boot finish', which asks for no key"
promise tree_wins "no parameter overrides it"
promise damaged_cell "a damaged cell gives no key, and is not replaced by a file"
if ! grep -q rmem "/lib/modules/$(uname -r)/modules.builtin"; then
	promise late_provider "it waits for a late provider, and no request gets in meanwhile"
	promise no_early_capture "nor does a capture"
	promise missing_provider "it gives up on a provider, and locks with the region claimed"
fi
finish
