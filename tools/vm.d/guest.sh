# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh disable=SC2034,SC2154 # the parts of tools/vm share their variables
#
# The guest's files: programs from Debian, and the project built against Debian's libraries.
# They make an uncompressed initramfs, which is the quickest root to boot under emulation.

# guest_list KIND: the words on the lines of that kind
guest_list()
{
	sed -n "s/^$1 //p" "$parts/guest.list"
}

download_sysroot()
{
	say "downloading programs and libraries of Debian $guest_suite for $arch into $cache"
	merged_usr .
	apt_open "$guest_suite" "$arch"
	# shellcheck disable=SC2046 # a list of words
	apt_unpack_all $(guest_list package)
	rm -rf usr/share/doc usr/share/locale usr/share/man
	make_links_relative
}

# Sets sysroot, and cross to its compiler.
find_sysroot()
{
	find_toolchain "$guest_suite"
	sysroot=sysroot-$guest_suite-$arch-$(guest_list package | digest)
	cached "$sysroot" download_sysroot
	sysroot=$cache/$sysroot
}

# add_libraries ROOT: the shared libraries that ROOT's programs need and that it lacks
add_libraries()
{
	libraries=$1/usr/lib/$triplet
	mkdir -p "$libraries"
	: >"$tmp/needed"
	until cmp -s "$tmp/needed" "$tmp/needed-before"; do
		mv "$tmp/needed" "$tmp/needed-before"
		find "$1" -type f -exec "${cross}readelf" -d {} + 2>/dev/null |
			sed -n 's/.*(NEEDED).*\[\(.*\)\]$/\1/p' | sort -u >"$tmp/needed"
		while read -r name; do
			[ -e "$libraries/$name" ] || cp "$sysroot/lib/$triplet/$name" "$libraries"
		done <"$tmp/needed"
	done
	rm "$tmp/needed-before"
	(cd "$sysroot" && find usr/lib usr/lib64 -maxdepth 1 -name 'ld-*' \
		-exec cp -P --parents -t "$1" {} +)
}

# make_for_guest MAKE-ARG...: with the guest's compiler, libraries and directories
make_for_guest()
{
	PKG_CONFIG_SYSROOT_DIR=$sysroot PKG_CONFIG_PATH='' \
	PKG_CONFIG_LIBDIR=$sysroot/usr/lib/$triplet/pkgconfig:$sysroot/usr/share/pkgconfig \
		make -j"$(nproc)" CC="${cross}gcc" \
		AR="${cross}ar" PKG_CONFIG=pkg-config CPPFLAGS="--sysroot=$sysroot" \
		LDFLAGS="--sysroot=$sysroot -Wl,-rpath-link,$sysroot/usr/lib/$triplet" \
		PREFIX=/usr LIBDIR="/usr/lib/$triplet" DEBUG_INFO= "$@"
}

# install_project ROOT
install_project()
{
	make_for_guest -C "$top" O="$work/tools-$guest_suite" DESTDIR="$1" install install-selftests \
		install-static
}

make_root_archive()
{
	rm -rf "$root"
	umask 022
	merged_usr "$root"
	(
		cd "$sysroot/usr" || exit
		# shellcheck disable=SC2046 # a list of patterns
		cp -P --parents -t "$root/usr" $(guest_list file)
	)
	cp -R "$parts/root/." "$root"
	ln -s dash "$root/usr/bin/sh"
	(
		cd "$root" || exit
		mkdir -p dev proc sys mnt share root run/cryptsetup var/lib etc/request-key.d
		mkdir -m 1777 tmp var/tmp
		chmod -R a+rX .
	)
	quietly "the project" install_project "$root"
	add_libraries "$root"
	archive "$root" >"$root.cpio"
}

# The initramfs, up to date with the checkout, on standard output. Sets root to its files.
build_initramfs()
{
	find_sysroot
	root=$work/root-$guest_suite
	(
		lock_work
		refresh "$root.cpio" "$(state_of .) $sysroot" make_root_archive
		refresh_modules_archive
		cat "$root.cpio" "$work/modules-$kernel_name.cpio"
	)
}
