#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The netlink spec, before the kernel's own tools: those of Linux 6.12 and of the newest.
# shellcheck source=selftests/lib/host.sh
. "$(dirname "$0")/../lib/host.sh"
# shellcheck source=selftests/lib/security.sh
. "$TOP/selftests/lib/security.sh"
# shellcheck source=selftests/full/lib/system.sh
. "$TOP/selftests/full/lib/system.sh"

spec=$TOP/docs/netlink/srampuf.yaml
old=$("$TOP/tools/kernel-source" --full) || exit 1
new=$("$TOP/tools/kernel-source" --latest) || exit 1
export PYTHONDONTWRITEBYTECODE=1

# ynl SOURCE SPEC TOOL ARGUMENT...: the tools look for the schema in the folder above the spec,
# and take a folder with MAINTAINERS for the top of the tree
ynl() {
	mkdir -p netlink/specs
	: >MAINTAINERS
	cp "$1"/Documentation/netlink/*.yaml netlink/
	cp "$2" netlink/specs/srampuf.yaml
	tool=$1/tools/net/ynl/$3
	shift 3
	/usr/bin/python3 "$tool" --spec netlink/specs/srampuf.yaml "$@"
}

validates() {
	ynl "$new" "$spec" pyynl/cli.py --validate
	sed 's/type: u64/type: u65/' "$spec" >broken.yaml
	complains 1 u65 ynl "$new" broken.yaml pyynl/cli.py --validate
}

# values HEADER: each name in the file "names", with its value
values() {
	{
		echo "#include <stdio.h>"
		echo "#include \"$1\""
		echo 'int main(void) {'
		sed 's/.*/printf("& %ld\\n", (long)&);/' names
		echo '}'
	} >values.c
	cc -o values values.c
	./values
}

# matches_the_header SOURCE GENERATOR: the generator validates the spec too
matches_the_header() {
	header=$TOP/include/uapi/linux/srampuf.h
	ynl "$1" "$spec" "$2" --mode uapi --header -o generated.h
	# The spec has no name for the value 0 of commands and attributes.
	sed -nE 's/^(\t|#define )(SRAMPUF_[A-Z_]+).*/\2/p' generated.h "$header" |
		grep -Ev 'FAMILY|GENL|UNSPEC|CMD_MAX' | sort >both
	uniq -d both >names
	uniq -u both >unmatched
	fails 1 grep -E '^SRAMPUF_(A|CMD|DECODER|INPUT)_|KEY_(USER|LOGON)' unmatched
	values generated.h >generated
	grep -x 'SRAMPUF_CMD_DERIVE 3' generated
	values "$header" | diff generated -
	ynl "$1" "$spec" "$2" --mode user --source -o user.c
	grep srampuf_derive user.c
}

download_python() {
	for name in bin sbin lib; do
		mkdir -p "usr/$name"
		ln -s "usr/$name" "$name"
	done
	apt_open trixie arm64
	apt_unpack_all python3 python3-yaml
	rm -rf usr/share
}

check "the newest cli.py validates the spec, and would refuse a wrong one" validates
check "the header that 6.12 generates from it has our values" matches_the_header "$old" ynl-gen-c.py
check "and so has that of the newest" matches_the_header "$new" pyynl/ynl_gen_c.py

make_share
cached python-trixie-arm64 download_python
cp -a "$cache/python-trixie-arm64" share/python
cp -R "$old/tools/net/ynl" "$spec" "$TOP/selftests/vm/guest/ynl.py" share/helper share/python/
on_board reserved ynl ynl --timeout 3000
finish
