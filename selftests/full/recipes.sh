#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The Yocto and Buildroot recipes, as far as they go without either: their commands run for arm64,
# with the compiler, the libraries and the kernel of tools/vm.
# shellcheck disable=SC2034,SC2154 # the recipes and tools/vm.d share their variables with us
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/full/lib/system.sh
. "$TOP/selftests/full/lib/system.sh"

LAYER=$TOP/packaging/yocto/meta-srampuf
EXTERNAL=$TOP/packaging/buildroot
FRAGMENT=$TOP/packaging/linux/srampuf.cfg
VERSION=$(srampuf --version | cut -d ' ' -f 2)
unset MAKEFLAGS

# vm_target KERNEL
# shellcheck source=/dev/null
vm_target() {
	top=$TOP parts=$TOP/tools/vm.d arch=arm64 kernel=$1 kernel_build=''
	for part in target toolchain kernel guest; do
		. "$parts/$part.sh"
	done
	choose_target
}

cross_tools() {
	vm_target 6.12
	find_kernel
	find_sysroot
	export PKG_CONFIG_SYSROOT_DIR="$sysroot"
	export PKG_CONFIG_LIBDIR="$sysroot/usr/lib/$triplet/pkgconfig:$sysroot/usr/share/pkgconfig"
	cc="${cross}gcc --sysroot=$sysroot"
	ldflags=-Wl,-rpath-link,$sysroot/usr/lib/$triplet
}

for_arm64() {
	for file; do
		readelf -h "$file" | grep 'Machine: *AArch64'
	done
}

# is_installed ROOT
is_installed() {
	for_arm64 "$1/usr/bin/srampuf" "$1/usr/lib/cryptsetup/libcryptsetup-token-srampuf.so" \
		"$1/usr/libexec/srampuf/request-key" "$1/usr/lib/libsrampuf.so.0"
	ls -L "$1/usr/lib/systemd/system/sysinit.target.wants/srampuf-lock.service"
	grep 'exec /usr/libexec/srampuf/boot finish' "$1"/etc/init.d/*srampuf
	same "$(readlink "$1/usr/libexec/srampuf/boot")" ../../bin/srampuf
	grep -aq /etc/srampuf/boot.conf "$1/usr/bin/srampuf"
	fails 1 grep -rIE '@[A-Z]+DIR@' "$1"
}

# serves_applications ROOT: another package can build against what is installed there
serves_applications() {
	flags=$(PKG_CONFIG_SYSROOT_DIR=$1 PKG_CONFIG_LIBDIR=$1/usr/lib/pkgconfig \
		pkg-config --cflags --libs libsrampuf)
	# shellcheck disable=SC2046,SC2086 # lists of words
	$cc -o service "$TOP/docs/examples/service.c" $flags $ldflags $(pkg-config --libs libcrypto)
	readelf -d service | grep -F '[libsrampuf.so.0]'
}

# files_in ROOT
files_in() {
	find "$1" ! -type d -printf '/%P\n' | sort
}

buildroot_commands() {
	cross_tools
	grep -x "SRAMPUF_VERSION = $VERSION" "$EXTERNAL/package/srampuf/srampuf.mk"
	sed -n 's/^sha256 *//p' "$EXTERNAL/package/srampuf/srampuf.hash" | (cd "$TOP" && sha256sum -c)
	make -f "$TOP/selftests/full/files/buildroot.mk" BR2_EXTERNAL_SRAMPUF_PATH="$EXTERNAL" \
		TARGET_DIR="$TMP/target" STAGING_DIR="$TMP/staging" \
		TARGET_CONFIGURE_OPTS="CC='$cc' PKG_CONFIG=pkg-config CFLAGS=-Os LDFLAGS=$ldflags"
	is_installed target
	serves_applications "$TMP/staging"
	grep '^CONFIG_' "$FRAGMENT" | diff - fixups

	# The package names its install targets, so a new one could be missed.
	make -C package CC="$cc" PKG_CONFIG=pkg-config CFLAGS=-Os LDFLAGS="$ldflags" \
		PREFIX=/usr LIBDIR=/usr/lib DESTDIR="$TMP/everything" install
	files_in everything |
		grep -Ev '/(man|bash-completion|dracut|initramfs-tools)/|/(keyscript|srampuf-sim)$' >wanted
	files_in target | grep -v /init.d/ | diff wanted -
}

download_kconfig() {
	apt_open "$kernel_suite" "$host_arch"
	apt_unpack "$(apt_depends linux-source '^linux-source-')"
	tar -xf usr/src/linux-source-*.tar.xz --strip-components=1 --wildcards \
		'*/Kconfig*' '*/scripts/*' '*/Makefile'
	rm -r usr/src
}

# configure_kernel OPTION...: the smallest .config with the fragment and these
configure_kernel() {
	printf '%s\n' CONFIG_EXPERT=y "$@" | cat - "$FRAGMENT" >asked
	make -C "$cache/kconfig-$kernel_suite" O="$PWD" ARCH=arm64 KCONFIG_ALLCONFIG="$PWD/asked" \
		allnoconfig
}

# kernel_options KERNEL: Kconfig drops an option that has no prompt, or lacks a dependency.
kernel_options() {
	vm_target "$1"
	cached "kconfig-$kernel_suite" download_kconfig
	mkdir "linux-$1"
	cd "linux-$1"
	configure_kernel
	grep -h '^CONFIG_' "$FRAGMENT" "$TOP/selftests/board/config" >needed
	# Signed helper data is left to the user.
	same "$(grep -vxFf .config needed | xargs)" \
		'CONFIG_MODULE_SIG=y CONFIG_SYSTEM_DATA_VERIFICATION=y'
	configure_kernel CONFIG_MODULE_SIG=y
	fails 1 grep -vxFf .config needed
}

# new_kernel DIR: as much of Linux 6.12 as add-to-kernel changes
new_kernel() {
	pristine=$("$TOP/tools/kernel-source" --full)
	mkdir "$1"
	(cd "$pristine" && cp -R --parents drivers/misc/Kconfig drivers/misc/Makefile \
		security/keys/trusted-keys Documentation/admin-guide/kernel-parameters.txt "$TMP/$1")
}

# has_driver DIR TRUSTED: TRUSTED is how often the Kconfig of trusted keys offers it
has_driver() {
	cmp "$TOP/kernel/main.c" "$1/drivers/misc/srampuf/main.c"
	same "$(cat "$1/drivers/misc/Kconfig" "$1/drivers/misc/Makefile" | grep -c srampuf/)" 2
	same "$(grep -c '^config TRUSTED_KEYS_SRAMPUF' "$1/security/keys/trusted-keys/Kconfig")" "$2"
}

adds_to_kernel() {
	add=$TOP/packaging/linux/add-to-kernel
	refuses 2 'not the source of a kernel' "$add" .
	new_kernel 'a tree'
	"$add" 'a tree'
	has_driver 'a tree' 0
	: >'a tree/drivers/misc/srampuf/gone.c'
	"$add" --trusted-keys 'a tree'
	has_driver 'a tree' 1
	[ ! -e 'a tree/drivers/misc/srampuf/gone.c' ]
	find 'a tree' -type f -printf '%p %T@\n' | sort >before
	"$add" --trusted-keys 'a tree'
	find 'a tree' -type f -printf '%p %T@\n' | sort | diff before -

	new_kernel unfit
	: >unfit/security/keys/trusted-keys/trusted_core.c
	cp -R unfit unfit.before
	complains 2 'does not fit' "$add" --trusted-keys unfit
	diff -r unfit.before unfit
}

# The options of a choice must also take effect, which the stand-ins cannot show.
built_in_options() {
	pristine=$("$TOP/tools/kernel-source" "$1")
	cp -al "$pristine" "$cache/recipes-$$"
	trap 'rm -rf "$cache/recipes-$$"' EXIT
	"$TOP/packaging/linux/add-to-kernel" --trusted-keys "$cache/recipes-$$"
	mkdir "built-in$1"
	cd "built-in$1"
	grep -h '^CONFIG_' "$TOP"/packaging/linux/*.cfg >asked
	make -C "$cache/recipes-$$" O="$PWD" ARCH=arm64 KCONFIG_ALLCONFIG="$PWD/asked" allnoconfig
	fails 1 grep -vxFf .config asked
}

buildroot_built_in() {
	set -- make -f "$TOP/selftests/full/files/buildroot.mk" kernel LINUX_DIR=br \
		BR2_EXTERNAL_SRAMPUF_PATH="$EXTERNAL"
	new_kernel br
	"$@"
	same "$(cat builds-module)" y
	[ ! -e br/drivers/misc/srampuf ]
	"$@" BR2_PACKAGE_SRAMPUF_BUILT_IN=y
	has_driver br 0
	rm fixups
	"$@" BR2_PACKAGE_SRAMPUF_BUILT_IN=y BR2_PACKAGE_SRAMPUF_TRUSTED_KEYS=y
	has_driver br 1
	same "$(cat builds-module)" n
	same "$(sort fixups)" "$(grep -h '^CONFIG_' "$TOP"/packaging/linux/*.cfg | sort)"
}

# offered SYMBOL...: whether the package can be chosen on a system with these
offered() {
	for symbol; do
		printf 'config BR2_%s\n\tdef_bool y\n' "$symbol"
	done >Config.in
	# This parser predates variables in a path.
	sed "s|\$BR2_EXTERNAL_SRAMPUF_PATH|$EXTERNAL|" "$EXTERNAL/Config.in" >>Config.in
	CONFIG_='' kconfig-conf --allyesconfig Config.in || fail 'Config.in does not parse'
	grep -x BR2_PACKAGE_SRAMPUF=y .config
}

buildroot_menu() {
	set -- USE_MMU TOOLCHAIN_HAS_SYNC_4 TOOLCHAIN_HAS_THREADS
	offered "$@" LINUX_KERNEL
	grep -x BR2_PACKAGE_SRAMPUF_TRUSTED_KEYS=y .config
	fails 1 offered "$@"
	fails 1 offered "$@" LINUX_KERNEL STATIC_LIBS
}

# as_shell FILE...: a recipe's plain assignments and its shell tasks. FILES is that of all packages.
as_shell() {
	# shellcheck disable=SC2016 # for eval
	sed -E -e ':join; /\\$/ { N; s/\\\n//; b join }' \
		-e '/^python /,/^}/d; s/^FILES:[^ ]* \+?=/FILES +=/' \
		-e '/^(require|inherit|[A-Z]+:|[a-z_]+\[)/d; s/^(S = ")\$\{@[^}]*\}/\1$WORKDIR/' \
		-e 's/^(\w+) \?*= /\1=/; s/^([A-Z_]+) [+.]= "/\1="$\1 /' "$@"
}

# read_recipe NAME: defines its variables and tasks, and unpacks its SRC_URI
read_recipe() {
	WORKDIR=$TMP/$1 D=$TMP/$1/image
	prefix=/usr bindir=/usr/bin libdir=/usr/lib nonarch_libdir=/usr/lib libexecdir=/usr/libexec
	datadir=/usr/share mandir=/usr/share/man includedir=/usr/include sysconfdir=/etc
	systemd_system_unitdir=/usr/lib/systemd/system
	LAYERDIR=$LAYER
	eval "$(cd "$LAYER/recipes-security/srampuf" &&
		as_shell "$LAYER/conf/layer.conf" srampuf.inc "$1_$VERSION.bb")"
	for uri in $SRC_URI; do
		file=${uri#file://}
		mkdir -p "$WORKDIR/${uri#*subdir=}"
		cp -R "$SRAMPUF_SOURCE/${file%;*}" "$WORKDIR/${uri#*subdir=}"
	done
	[ -n "$LIC_FILES_CHKSUM" ]
	for uri in $LIC_FILES_CHKSUM; do
		file=${uri#file://}
		same "$(md5sum <"$S/${file%;*}")" "${uri#*md5=}  -"
	done
}

oe_runmake() {
	# shellcheck disable=SC2086 # a list of words
	make $EXTRA_OEMAKE "$@"
}

bbfatal() {
	fail "$@"
}

yocto_layer() {
	# An assignment in an append changes that recipe's signatures for all who have the layer.
	find "$LAYER" -name '*.bbappend' | grep .
	fails 1 grep -r --include='*.bbappend' '^[A-Z]' "$LAYER"
	# BitBake says nothing about a recipe or an append that BBFILES misses.
	LAYERDIR=$LAYER
	eval "$(as_shell "$LAYER/conf/layer.conf" | grep '^BBFILES=')"
	# shellcheck disable=SC2086 # a list of patterns
	same "$(printf '%s\n' $BBFILES | sort)" "$(find "$LAYER" -name '*.bb*' | sort)"
}

yocto_tools() {
	cross_tools
	read_recipe srampuf
	export CC="$cc" CFLAGS=-O2 LDFLAGS="$ldflags"
	do_compile
	do_install
	is_installed "$D"
	serves_applications "$D"
	test -s "$D/usr/share/man/man1/srampuf.1"
	# A file that no package takes fails the build. The classes take these folders.
	# shellcheck disable=SC2086 # a list of words
	printf '^%s\n' $FILES $bindir $libexecdir $sysconfdir $includedir $mandir \
		$datadir/bash-completion $libdir/pkgconfig >packaged
	files_in "$D" >installed
	fails 1 grep -vf packaged installed
}

yocto_module() {
	cross_tools
	STAGING_KERNEL_DIR=$cache/linux-$kernel_suite-$arch/source
	read_recipe srampuf-module

	STAGING_KERNEL_BUILDDIR=$TMP
	grep -v HMAC "$TOP/selftests/board/config" >.config
	refuses 1 'lacks CONFIG_CRYPTO_HMAC' eval '(do_configure)'
	STAGING_KERNEL_BUILDDIR=$cache/linux-$kernel_suite-$arch/build
	do_configure

	export ARCH=arm64 CROSS_COMPILE="$triplet-" PATH="$kernel_path"
	set -- O="$STAGING_KERNEL_BUILDDIR" CONFIG_DEBUG_INFO_BTF_MODULES=
	oe_runmake "$@" "$MAKE_TARGETS"
	oe_runmake "$@" DEPMOD=echo MODLIB="$D/modules" CONFIG_MODULE_SIG_ALL= \
		CONFIG_MODULE_COMPRESS_XZ= modules_install
	for_arm64 "$D/modules/updates/srampuf.ko"
}

yocto_built_in() {
	new_kernel yocto
	S=yocto SRAMPUF_SOURCE=$TOP SRAMPUF_ADD_OPTIONS=--trusted-keys
	eval "$(sed -n '/^do_add_srampuf()/,/^}/p' "$LAYER"/recipes-kernel/linux/*.inc)"
	do_add_srampuf
	has_driver yocto 1
}

# Debian has no libraries built for musl, so this only compiles, with no header of glibc in reach.
compiles_with_musl() {
	host=/usr/include/$(gcc -dumpmachine)
	mkdir include include-host
	for name in asm-generic json-c linux mtd nettle openssl keyutils.h libcryptsetup.h zconf.h zlib.h \
		blkid fdt.h libfdt.h libfdt_env.h; do
		ln -s "/usr/include/$name" include
	done
	ln -s "$host/asm" "$host/openssl" include-host
	cd "$TOP"
	# shellcheck disable=SC2046 # lists of words
	musl-gcc -fsyntax-only -Werror $(make -s --no-print-directory print-cflags) \
		-isystem "$TMP/include" -isystem "$TMP/include-host" \
		$(find kernel/core userspace -name '*.c')
}

check 'the tools compile against the headers of musl' compiles_with_musl
check 'the kernel options take effect in Linux 5.10' kernel_options 5.10
check 'and in the newest' kernel_options latest
check 'Buildroot: the commands build and install, and set the kernel options' buildroot_commands
check 'add-to-kernel adds the driver once, and leaves alone a tree that it does not fit' adds_to_kernel
check 'the options for a built-in driver take effect in Linux 6.12' built_in_options --full
check 'and in the newest' built_in_options --latest
check 'Buildroot: the driver can be built in, with or without trusted keys' buildroot_built_in
check 'Buildroot: the menu offers the package where it can work' buildroot_menu
check 'Yocto: the layer finds its files, and assigns nothing in other recipes' yocto_layer
check 'Yocto: the tools build from SRC_URI, and every file has a package' yocto_tools
check 'Yocto: the task adds the driver to the kernel' yocto_built_in
check 'Yocto: the module checks the kernel, and builds from SRC_URI' yocto_module
finish
