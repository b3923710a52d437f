#!/bin/sh
# SPDX-License-Identifier: GPL-2.0 OR MIT
# selftests/vm/unlock.sh on Debian 12's kernel and programs.
exec "$(dirname "$0")/../vm/unlock.sh" 6.1
