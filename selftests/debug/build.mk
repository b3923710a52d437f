# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Tests on the kernels of tools/debug-kernel. They take too long for "make test".

.PHONY: test-debug
test-debug:
	@tools/setup build vm debug
	@$(MAKE) -s -j$$(nproc) all test-tools
	@tools/debug-kernel --built-in >/dev/null
	@tools/debug-kernel --built-in --latest >/dev/null
	@BUILD=$(O) TEST_TIMEOUT=7200 selftests/run $(or $(TESTS),selftests/debug/*.sh)
