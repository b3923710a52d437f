# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The name also matches linux-firmware, and kernels that cannot merge a fragment.

python () {
    if bb.data.inherits_class('kernel-yocto', d) and bb.utils.filter('DISTRO_FEATURES', 'srampuf', d):
        d.prependVar('FILESEXTRAPATHS', '${SRAMPUF_SOURCE}/packaging/linux:')
        d.appendVar('SRC_URI', ' file://srampuf.cfg')
        for choice in bb.utils.filter('SRAMPUF_DRIVER', 'built-in trusted-keys', d).split():
            d.appendVar('SRC_URI', ' file://srampuf-%s.cfg' % choice)
}

require ${@'linux-srampuf-built-in.inc' if bb.data.inherits_class('kernel-yocto', d) and bb.utils.filter('DISTRO_FEATURES', 'srampuf', d) and bb.utils.filter('SRAMPUF_DRIVER', 'built-in', d) else ''}
