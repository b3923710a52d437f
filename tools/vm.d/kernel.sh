# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh disable=SC2034,SC2154 # the parts of tools/vm share their variables
#
# The guest's kernel, and our modules for it.

module_sources="Kbuild include kernel selftests/modules"

# fetch_release: the packages of $release. Sets headers, common and kbuild to their names.
fetch_release()
{
	apt_open "$kernel_suite" "$arch"
	headers=linux-headers-$release
	common=$(apt_depends "$headers" '^linux-headers-.*-common$') || return
	kbuild=$(apt_depends "$headers" '^linux-kbuild-') || return
	# A newer image package is empty, and depends on its parts.
	image_parts=$(apt_depends "linux-image-$release" "^linux-.*-$(echo "$release" | tr + .)\$") || :
	# shellcheck disable=SC2086 # a list of words
	apt_fetch "linux-image-$release" $image_parts "$headers" "$common" || return
	apt_open "$kernel_suite" "$host_arch"
	apt_fetch "$kbuild"
}

download_kernel()
{
	say "downloading Debian's Linux $kernel for $arch into $cache"
	merged_usr .
	apt_open "$kernel_suite" "$arch"
	# The newest may be listed before all of it is on the mirror, or has been built for the host.
	for release in $(sed -n "s/^Package: linux-headers-\([0-9][^-]*\(-[0-9]*\)\?-$flavour\)\$/\1/p" \
		"$apt_state/lists/"*"_${kernel_suite}_main_"*_Packages | sort -rV) ''; do
		[ -n "$release" ] || die "cannot download the kernel; check the network, or set SRAMPUF_MIRROR"
		! fetch_release || break
		say "Linux $release is not to be had whole"
		rm -rf .debs
	done
	unpack_debs
	echo "$release" >release
	ln -s "usr/src/$common" source
	ln -s "usr/src/$headers" build
	for folder in "usr/lib/linux-image-$release" "usr/lib/modules/$release/dtb"; do
		[ ! -d "$folder" ] || ln -sfn "$folder" dtbs
	done
	wrap_programs "$host_launcher" "usr/lib/$kbuild"
	[ "$arch" != armhf ] || emulate_modpost "usr/lib/$kbuild/scripts/mod/modpost.real-lsb-32"
	make_links_relative
}

# The 32-bit modpost of a 64-bit host's linux-kbuild has the host's sizes for device tables,
# and rejects MODULE_DEVICE_TABLE(). Run the guest's own instead.
emulate_modpost()
{
	mkdir guest-kbuild
	(cd guest-kbuild && apt_open "$kernel_suite" "$arch" && apt_unpack "$kbuild")
	mv "guest-kbuild/$1" "$1"
	rm -r guest-kbuild
	wrap_programs "qemu-arm -L ${cross%/bin/*}/$triplet" "$1"
}

# Sets kernel_name, release, image, kernel_modules and dtbs (directories), and for a build
# kernel_make (arguments) and kernel_path (its PATH).
find_kernel()
{
	if [ -n "$kernel_build" ]; then
		for file in "$built_image" Module.symvers modules.builtin; do
			[ -f "$kernel_build/$file" ] ||
				die "'$kernel_build' has no $file; build the kernel and its modules first"
		done
		kernel_modules=$(realpath -- "$kernel_build")
		plain_path "$kernel_modules" || die "make cannot work in '$kernel_modules'; move it"
		kernel_name=local-$(echo "$kernel_modules" | digest)
		release=$(cat "$kernel_modules/include/config/kernel.release")
		image=$kernel_modules/$built_image
		kernel_make="-C $kernel_modules"
		kernel_path=$PATH
		return
	fi
	find_toolchain "${kernel_suite%-backports}"
	cached "linux-$kernel_suite-$arch" download_kernel
	set -- "$cache/linux-$kernel_suite-$arch"
	kernel_name=$kernel
	read -r release <"$1/release"
	image=$1/boot/vmlinuz-$release
	[ -f "$image" ] || image=$1/boot/vmlinux-$release
	[ -f "$image" ] || image=$1/lib/modules/$release/vmlinuz
	dtbs=$1/dtbs
	kernel_modules=$1/lib/modules/$release
	kernel_make="-C $1/source O=$1/build"
	kernel_path=${cross%/*}:$PATH
}

# The same, for a kernel that comes with device trees.
find_dtbs()
{
	[ -z "$kernel_build" ] || die "only Debian's kernels come with stock device trees; use --kernel"
	find_kernel
	[ -d "$dtbs" ] || die "Debian's kernel for $arch comes with no device trees"
}

# build_modules DIR [MAKE ARG...]: DIR gets links to the sources, and the results
build_modules()
{
	farm=$1
	shift
	[ "$release" = "$(cat "$farm/release" 2>/dev/null)" ] || rm -rf "$farm"
	mkdir -p "$farm"
	echo "$release" >"$farm/release"
	find "$farm" \( -type l -o -name '*.ko' \) -delete
	# shellcheck disable=SC2086 # a list of words
	(cd "$top" && find $module_sources -type f ! -name '*.mod.c' \
		\( -name '*.[chS]' -o -name Kbuild -o -name Makefile \) 2>/dev/null) |
		while read -r file; do
			mkdir -p "$farm/$(dirname "$file")"
			ln -s "$top/$file" "$farm/$file"
		done
	[ -f "$farm/Kbuild" ] || return 0
	# shellcheck disable=SC2086 # a list of words
	PATH=$kernel_path make -j"$(nproc)" --no-print-directory $kernel_make M="$farm" \
		ARCH="$kernel_arch" CROSS_COMPILE="$triplet-" CONFIG_DEBUG_INFO_BTF_MODULES= \
		SRAMPUF_TEST_MODULES=y "$@" modules
}

# add_kernel_modules DIR NAME...: copy those that are modules in this kernel, and what they need
add_kernel_modules()
{
	dir=$1
	shift
	find "$kernel_modules/" -name '*.ko' -o -name '*.ko.xz' >"$tmp/modules"
	while [ $# -gt 0 ]; do
		file=$(grep -m 1 "/$(echo "$1" | sed 's/[-_]/[-_]/g')\.ko" "$tmp/modules") || :
		shift
		copy=$dir/$(basename "${file%.xz}")
		if [ -z "$file" ] || [ -e "$copy" ]; then
			continue
		fi
		# Unpacking is many times faster here than under emulation.
		xz -dcf "$file" >"$copy"
		# shellcheck disable=SC2046 # a list of words
		set -- "$@" $(modinfo -F depends "$copy" | tr , ' ')
	done
}

make_modules_archive()
{
	quietly "the module" build_modules "$work/modules-$kernel_name" KCFLAGS=-g0
	modules=$tmp/modules-root/usr/lib/modules/$release
	mkdir -p "$modules/kernel" "$modules/extra"
	find "$work/modules-$kernel_name" -name '*.ko' -exec cp -t "$modules/extra" {} +
	find "$modules/extra" -name '*.ko' -exec "${cross}strip" --strip-debug {} +
	needed=$(find "$modules/extra" -name '*.ko' -exec modinfo -F depends {} + | tr , ' ')
	# shellcheck disable=SC2046,SC2086 # lists of words
	add_kernel_modules "$modules/kernel" $(guest_list module) $needed
	cp "$kernel_modules/modules.builtin" "$kernel_modules/modules.builtin.modinfo" "$modules"
	: >"$modules/modules.order"
	depmod -b "$tmp/modules-root/usr" "$release"
	archive "$tmp/modules-root" >"$work/modules-$kernel_name.cpio"
}

# Brings $work/modules-$kernel_name.cpio up to date.
refresh_modules_archive()
{
	# shellcheck disable=SC2086 # a list of words
	refresh "$work/modules-$kernel_name.cpio" \
		"$(state_of $module_sources tools/vm.d "$image")" make_modules_archive
}
