#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# usage: run.sh [GUARD...]
#
# Builds the module without each guard of list.sh in turn, in a scratch copy. The guard's test must
# pass with the real module, and fail with that one.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/security.sh
. "$TOP/selftests/lib/security.sh"

wanted=$*
make_share
mkdir tree share/modules share/results
cp -R "$TOP/Kbuild" "$TOP/include" "$TOP/kernel" "$TOP/tools" tree/
: >guards

# build NAME FILE EDIT [OPTION OF tools/vm...]
build() {
	name=$1 file=$2 edit=$3
	shift 3
	sed "$edit" "$TOP/$file" >"tree/$file" || exit 1
	fails 1 cmp -s "$TOP/$file" "tree/$file"
	tree/tools/vm modules "$@" >build.log 2>&1 || fail "$(cat build.log)"
	mv tree/build/vm/*/custom-*/srampuf.ko "share/modules/$name.ko" || exit 1
	cp "$TOP/$file" "tree/$file"
}

# guard NAME FILE EDIT PROGRAM CASE [BOARD]
guard() {
	case " ${wanted:-$1} " in
	*" $1 "*) ;;
	*) return ;;
	esac
	echo "# building without $1"
	case ${6:-} in
	amd64) build "$1" "$2" "$3" --arch amd64 ;;
	mmio-sram) build "$1" "$2" "$3" --kernel 6.1 ;;
	latest-dump) build "$1" "$2" "$3" --kernel latest ;;
	trusted*) build "$1" "$2" "$3" --kernel-build "$("$TOP/tools/debug-kernel" --latest)" ;;
	*) build "$1" "$2" "$3" ;;
	esac
	echo "$1 $4 $5 ${6:-reserved}" >>guards
}

# shellcheck source=selftests/guards/list.sh
. "$TOP/selftests/guards/list.sh"
for name in $wanted; do
	grep -q "^$name " guards || fail "there is no guard '$name'; see selftests/guards/list.sh"
done

# residue RESULT MODULE COMMAND...: the search of the RAM needs a boot of its own
residue() {
	result=share/results/$1 module=$2
	shift 2
	[ -e "$result" ] || SRAMPUF_MODULE=$module "$@" >"$result" 2>&1 </dev/null
}

for kind in reserved mmio-sram crowded amd64 nvmem disabled comma trusted; do
	grep " $kind\$" guards >share/jobs || continue
	on_board $kind $kind guards --timeout 7200
done
while read -r name program case kind; do
	case $kind in
	dump) set -- "$TOP/selftests/vm/residue.sh" ;;
	latest-dump) set -- "$TOP/selftests/vm/residue.sh" --kernel latest ;;
	trusted-dump) set -- "$TOP/selftests/debug/residue.sh" ;;
	*) continue ;;
	esac
	residue "$program.$case" '' "$@"
	# What stays on the stack depends on where interrupts fall.
	for _ in $(seq 8); do
		! grep -qs '^not ok ' "share/results/$name" || break
		rm -f "share/results/$name"
		residue "$name" "$TMP/share/modules/$name.ko" "$@"
	done
done <guards

# is_missed NAME PROGRAM CASE
is_missed() {
	cd share/results
	tail -v -n 60 "$2.$3" "$1"
	grep -q '^ok ' "$2.$3"
	fails 1 grep -Eq '^not ok |# SKIP' "$2.$3"
	grep -q '^not ok ' "$1"
	# Only a secret that the search found counts, not a boot that went wrong.
	[ "$2" != residue ] || grep -Eq '^# [a-z.]+: .* at 0x' "$1"
}

while read -r name program case kind; do
	check "without $name, $program $case fails" is_missed "$name" "$program" "$case"
done <guards
echo "# $((tap_count - tap_failed)) passed, $tap_failed failed"
finish
