# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Shows that the tests of the security rules can fail. It takes too long for "make test".

.PHONY: test-guards
test-guards:
	@tools/setup build vm vm-amd64 test debug
	@$(MAKE) -s -j$$(nproc) all test-tools
	@BUILD=$(O) selftests/guards/run.sh $(GUARDS)
