# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# With SRAMPUF_DRIVER = "built-in" or "built-in trusted-keys", the kernel has the driver in it.

SRAMPUF_ADD_OPTIONS = "${@bb.utils.contains('SRAMPUF_DRIVER', 'trusted-keys', '--trusted-keys', '', d)}"

do_add_srampuf() {
	${SRAMPUF_SOURCE}/packaging/linux/add-to-kernel ${SRAMPUF_ADD_OPTIONS} ${S}
}
do_add_srampuf[depends] += "patch-native:do_populate_sysroot"
do_add_srampuf[vardepsexclude] += "SRAMPUF_SOURCE"
do_add_srampuf[file-checksums] += "\
    ${SRAMPUF_SOURCE}/include/uapi:True ${SRAMPUF_SOURCE}/kernel:True \
    ${SRAMPUF_SOURCE}/packaging/linux:True \
"
addtask add_srampuf after do_patch before do_kernel_configme do_configure
