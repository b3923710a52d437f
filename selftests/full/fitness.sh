#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# selftests/vm/fitness.sh on the kernels other than its default.
exec "$(dirname "$0")/../vm/fitness.sh" 5.10 6.1 6.12
