# SPDX-License-Identifier: GPL-2.0 OR MIT

SUMMARY = "Keys from the power-up pattern of SRAM: tools"
DESCRIPTION = "The srampuf command, libsrampuf, the cryptsetup token plugin, and the lock during boot."
LICENSE = "GPL-2.0-only | MIT"
DEPENDS = "cryptsetup dtc json-c keyutils libnl openssl util-linux zlib"

require srampuf.inc
SRC_URI += "\
    file://Makefile;subdir=srampuf \
    file://userspace;subdir=srampuf \
"

inherit bash-completion pkgconfig systemd update-rc.d

B = "${WORKDIR}/build"
EXTRA_OEMAKE = "\
    -C ${S} O=${B} PKG_CONFIG=pkg-config PREFIX=${prefix} BINDIR=${bindir} LIBDIR=${libdir} \
    LIBEXECDIR=${libexecdir} INCLUDEDIR=${includedir} DATADIR=${datadir} \
    SYSCONFDIR=${sysconfdir} UNITDIR=${systemd_system_unitdir} \
    MANDIR=${mandir} DRACUTDIR=${nonarch_libdir}/dracut/modules.d \
    INITRAMFSDIR=${datadir}/initramfs-tools \
"

do_compile() {
	oe_runmake all man
}

# The systemd class removes the files of an init system that the distribution lacks.
do_install() {
	oe_runmake DESTDIR=${D} install install-sysv
}

python warn_without_feature() {
    if bb.utils.filter('DISTRO_FEATURES', 'systemd srampuf', d) == 'systemd':
        bb.warn('systemd may be built without token plugins; add "srampuf" to DISTRO_FEATURES')
}
do_configure[prefuncs] += "warn_without_feature"

INITSCRIPT_NAME = "srampuf"
INITSCRIPT_PARAMS = "start 39 S ."

PACKAGE_BEFORE_PN += "libsrampuf ${PN}-initramfs ${PN}-sim"

# An application that links the library pulls in only this. Its header is in srampuf-dev.
FILES:libsrampuf = "${libdir}/libsrampuf.so.*"

FILES:${PN}-initramfs = "\
    ${datadir}/initramfs-tools ${libexecdir}/srampuf/keyscript ${nonarch_libdir}/dracut \
"
RDEPENDS:${PN}-initramfs = "${PN} bash"

FILES:${PN}-sim = "${bindir}/srampuf-sim"

FILES:${PN} += "${libdir}/cryptsetup ${systemd_system_unitdir}"
CONFFILES:${PN} = "${sysconfdir}/srampuf/boot.conf ${sysconfdir}/srampuf/request-key.allow"
RDEPENDS:${PN} += "keyutils"
RRECOMMENDS:${PN} += "cryptsetup"
RRECOMMENDS:${PN} += "${@bb.utils.contains('SRAMPUF_DRIVER', 'built-in', '', 'kernel-module-srampuf', d)}"
