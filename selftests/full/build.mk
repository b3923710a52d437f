# SPDX-License-Identifier: GPL-2.0 OR MIT

.PHONY: test-full
test-full:
	@tools/setup build vm vm-armhf vm-amd64 vm-riscv64 vm-boards test full
	@$(MAKE) -s -j$$(nproc) all static test-tools host-tests
	@BUILD=$(O) TEST_TIMEOUT=$${TEST_TIMEOUT:-3600} selftests/run \
		$(or $(TESTS),$(SLOW_TESTS) selftests/full/*.sh)
