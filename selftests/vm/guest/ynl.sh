#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# The kernel's ynl tools talk to the module. /share/python is a root with Python, them and the spec.
# shellcheck source=selftests/vm/guest/early-lib.sh
. /share/guest/early-lib.sh

python() {
	PYTHONPATH=/ynl chroot /share/python python3 "$@"
}

through_the_command() {
	start
	succeeds python /ynl/cli.py --spec /srampuf.yaml --no-schema --output-json --do status
	json_holds '.device == "puf" and .["region-size"] == 8192'
}

through_the_library() {
	start helper=helper keys=first
	python /ynl.py /srampuf.yaml /helper
	has_key disk disk.hex
}

promise through_the_command "cli.py gets the status"
promise through_the_library "each command works, with the attributes that the spec lists"
finish
